add_subdirectory(ps_bax)
add_subdirectory(bljes)
add_subdirectory(go)
add_subdirectory(mlmc)

if(SONDE_BUILD_TESTS)
  add_subdirectory(benchmarks)
  add_subdirectory(peers)
endif()
