sonde_add_test(report LIBRARIES sonde::report)
