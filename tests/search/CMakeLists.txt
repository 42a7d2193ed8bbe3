sonde_add_test(search LIBRARIES sonde::search)
