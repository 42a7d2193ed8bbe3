sonde_add_test(bljes LIBRARIES sonde::bljes sonde::neural sonde::solvers)
