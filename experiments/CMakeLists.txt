add_subdirectory(ps_bax)

if(SONDE_BUILD_TESTS)
  add_subdirectory(benchmarks)
endif()
