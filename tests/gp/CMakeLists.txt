sonde_add_test(gp LIBRARIES sonde::gp)
