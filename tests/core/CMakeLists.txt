sonde_add_test(core)
