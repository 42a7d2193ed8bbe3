if(NOT TARGET sonde-ps-bax)
  return()
endif()

sonde_add_test(experiments LIBRARIES sonde::problems)
add_dependencies(experiments_test sonde-ps-bax sonde-bljes sonde-go sonde-mlmc sonde-cagebo)
if(MPI_CXX_FOUND)
  target_compile_definitions(experiments_test PRIVATE SONDE_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()
target_compile_definitions(experiments_test PRIVATE SONDE_GO="$<TARGET_FILE:sonde-go>"
  SONDE_BLJES="$<TARGET_FILE:sonde-bljes>" SONDE_MLMC="$<TARGET_FILE:sonde-mlmc>" SONDE_CAGEBO="$<TARGET_FILE:sonde-cagebo>")
target_compile_definitions(experiments_test PRIVATE SONDE_PS_BAX="$<TARGET_FILE:sonde-ps-bax>"
  SONDE_ROOT="${PROJECT_SOURCE_DIR}" SONDE_CMAKE="${CMAKE_COMMAND}" SONDE_COMPILER="${CMAKE_CXX_COMPILER}")
