sonde_add_library(go PUBLIC sonde::core PRIVATE sonde::solvers)
