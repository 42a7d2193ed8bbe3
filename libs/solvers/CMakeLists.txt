sonde_add_library(solvers PUBLIC sonde::core PRIVATE $<BUILD_INTERFACE:Boost::headers>)
