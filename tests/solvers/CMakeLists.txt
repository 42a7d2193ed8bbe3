sonde_add_test(solvers LIBRARIES sonde::solvers)
