sonde_add_library(bax PUBLIC sonde::search PRIVATE sonde::solvers)
