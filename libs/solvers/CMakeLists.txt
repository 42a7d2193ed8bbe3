sonde_add_library(solvers PUBLIC sonde::core PRIVATE Boost::headers)
