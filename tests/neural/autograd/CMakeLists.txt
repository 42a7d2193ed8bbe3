sonde_add_test(autograd LIBRARIES sonde::gp torch)
