# ci/fuzz.sh builds the fuzzers as programs. Every other build only compiles them, to keep them in step.
set(fuzzers table_fuzzer problem_fuzzer)
if(NOT SONDE_SANITIZERS MATCHES "fuzzer")
  list(TRANSFORM fuzzers APPEND .cc)
  add_library(fuzzers OBJECT ${fuzzers})
  target_link_libraries(fuzzers PRIVATE sonde::study)
  sonde_configure_target(fuzzers)
  set_target_properties(fuzzers PROPERTIES UNITY_BUILD OFF) # Each defines the same entry point.
  return()
endif()

# The readers alone: instrumenting the numerical libraries would take longer than the fuzzing.
set(readers candidates csv csv_layout dimension encoding examples json number problem problem_goal problem_space table
            text trial)
list(TRANSFORM readers PREPEND study/src/)
list(APPEND readers core/src/errors search/src/goal search/src/variable)
list(TRANSFORM readers REPLACE ".+" "${PROJECT_SOURCE_DIR}/libs/\\0.cc")
add_library(fuzzed_readers STATIC ${readers})
target_include_directories(fuzzed_readers PUBLIC $<TARGET_PROPERTY:sonde::study,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(fuzzed_readers PUBLIC sonde_abi fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json
                      PkgConfig::Utf8proc)

foreach(name IN LISTS fuzzers)
  sonde_add_executable(${name} SOURCES ${name}.cc LIBRARIES fuzzed_readers)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
