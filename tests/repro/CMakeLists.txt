sonde_add_test(repro LIBRARIES sonde::repro)
