sonde_add_library(problems PUBLIC sonde::core PRIVATE PkgConfig::Zip)
