sonde_add_test(problems LIBRARIES sonde::problems)
