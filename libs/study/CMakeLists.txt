sonde_add_library(study
  PUBLIC sonde::core $<TARGET_NAME_IF_EXISTS:sonde::search>
  PRIVATE $<TARGET_NAME_IF_EXISTS:sonde::bax> Iconv::Iconv nlohmann_json::nlohmann_json SQLiteCpp SQLite::SQLite3
          Threads::Threads)
target_compile_definitions(sonde_study PRIVATE SONDE_VERSION="${PROJECT_VERSION}")
target_link_libraries(sonde_study PRIVATE sonde::neural)
