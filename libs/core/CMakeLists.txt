sonde_add_library(core PUBLIC Eigen3::Eigen PRIVATE $<BUILD_INTERFACE:Boost::headers> PkgConfig::Sleef TBB::tbb)
