sonde_add_library(search PUBLIC sonde::gp PRIVATE sonde::solvers)
