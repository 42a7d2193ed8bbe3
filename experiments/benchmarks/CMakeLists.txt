find_library(SONDE_LBFGSB lbfgsb)
if(NOT SONDE_LBFGSB)
  message(STATUS "The benchmarks are left out: they compare with the Fortran L-BFGS-B, which was not found")
  return()
endif()
file(GLOB sources CONFIGURE_DEPENDS *.cc)
sonde_add_executable(sonde-bench SOURCES ${sources}
  LIBRARIES sonde::bax sonde::bljes sonde::go sonde::lookahead sonde::problems sonde::repro sonde::solvers sonde::study
            benchmark::benchmark_main ${SONDE_LBFGSB})
target_include_directories(sonde-bench PRIVATE ${PROJECT_SOURCE_DIR}/libs/bljes/src)
