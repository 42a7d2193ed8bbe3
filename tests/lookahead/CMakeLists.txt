sonde_add_test(lookahead LIBRARIES sonde::lookahead sonde::problems)
