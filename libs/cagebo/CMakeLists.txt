sonde_add_library(cagebo PUBLIC sonde::search PRIVATE sonde::solvers)
