sonde_add_library(lookahead PUBLIC sonde::search sonde::solvers)
