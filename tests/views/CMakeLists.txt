sonde_add_test(views LIBRARIES sonde::views sonde_program_support)

# Each file of browser/ is one test. Debian's Python runs them, because Debian's Selenium belongs to it.
sonde_add_executable(algorithm-report SOURCES browser/algorithm_report.cc LIBRARIES sonde::views)
file(GLOB files CONFIGURE_DEPENDS browser/test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  add_test(NAME Browser.${name} COMMAND /usr/bin/python3 -B ${file})
  set_tests_properties(Browser.${name} PROPERTIES LABELS browser SKIP_RETURN_CODE 77
                       ENVIRONMENT SONDE_BIN_DIR=$<TARGET_FILE_DIR:sonde>)
endforeach()
