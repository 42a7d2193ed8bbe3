sonde_add_library(gp PUBLIC sonde::core PRIVATE sonde::solvers)
