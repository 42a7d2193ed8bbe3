sonde_add_library(core PUBLIC Eigen3::Eigen PRIVATE Boost::headers PkgConfig::Sleef TBB::tbb)
