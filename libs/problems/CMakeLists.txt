sonde_add_library(problems PUBLIC sonde::core PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PkgConfig::Zip)

if(TARGET PkgConfig::Cbc)
  target_link_libraries(sonde_problems PRIVATE PkgConfig::Cbc)
  set_property(SOURCE src/linear_program.cc PROPERTY COMPILE_DEFINITIONS SONDE_HAVE_CBC)
endif()
