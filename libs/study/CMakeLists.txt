sonde_add_library(study
  PUBLIC sonde::search
  PRIVATE sonde::bax sonde::bljes sonde::cagebo sonde::go sonde::lookahead sonde::neural
          Iconv::Iconv $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PkgConfig::Utf8proc SQLiteCpp SQLite::SQLite3
          Threads::Threads)
target_compile_definitions(sonde_study PRIVATE SONDE_VERSION="${PROJECT_VERSION}")
