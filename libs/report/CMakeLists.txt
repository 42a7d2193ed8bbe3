sonde_add_library(report PRIVATE sonde::core)
