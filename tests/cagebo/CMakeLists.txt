sonde_add_test(cagebo LIBRARIES sonde::cagebo)
