sonde_add_test(bax LIBRARIES sonde::bax)
