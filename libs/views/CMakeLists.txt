sonde_add_library(views
  PUBLIC sonde::study
  PRIVATE sonde::bljes sonde::tables $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
sonde_compile_lightly(sonde_views -O1)
target_include_directories(sonde_views PRIVATE src ${CMAKE_CURRENT_BINARY_DIR})

include(embed.cmake)
# Alone, so that a change to the page's script recompiles one small file.
set_source_files_properties(src/report/assets.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS -Wno-overlength-strings)
