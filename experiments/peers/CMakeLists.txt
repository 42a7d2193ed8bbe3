file(GLOB sources CONFIGURE_DEPENDS *.cc)
sonde_add_executable(sonde-peers SOURCES ${sources}
  LIBRARIES sonde::lookahead sonde::problems sonde::repro benchmark::benchmark nlohmann_json::nlohmann_json)
