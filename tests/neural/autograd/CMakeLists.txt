sonde_add_test(autograd LIBRARIES sonde::gp sonde::torch)
