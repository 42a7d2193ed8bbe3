sonde_add_library(problems PUBLIC sonde::core)
