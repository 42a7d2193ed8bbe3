sonde_add_library(solvers PUBLIC sonde::core)
