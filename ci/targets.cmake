# How the project's libraries, programs and tests are declared.

# What a consumer has to match: Eigen's alignment and layout follow the instruction set.
add_library(sonde_abi INTERFACE)
target_compile_features(sonde_abi INTERFACE cxx_std_20)
if(SONDE_NATIVE)
  target_compile_options(sonde_abi INTERFACE -march=native)
else()
  # With the widest alignment on both sides, a consumer may choose any instruction set.
  target_compile_definitions(sonde_abi INTERFACE EIGEN_MAX_ALIGN_BYTES=64)
endif()
if(SONDE_SANITIZERS)
  target_compile_options(sonde_abi INTERFACE -fsanitize=${SONDE_SANITIZERS} -fno-sanitize-recover=all
                         -fno-omit-frame-pointer)
  target_link_options(sonde_abi INTERFACE -fsanitize=${SONDE_SANITIZERS})
endif()

add_custom_target(sonde_programs)

function(sonde_configure_target target)
  # Never -ffast-math: a NaN has to be seen. Without errno, square roots still vectorise.
  target_compile_options(${target} PRIVATE -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow
                         -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers
                         -Werror=switch) # So that a new goal cannot fall through a switch that lacks it.
  # GCC 12 raises these inside its own vector intrinsics and std::string.
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized -Wno-restrict -Wno-array-bounds
      -Wno-stringop-overread>)
  set_target_properties(${target} PROPERTIES COMPILE_WARNING_AS_ERROR ${SONDE_WERROR}
                        POSITION_INDEPENDENT_CODE ON)
  # Most of the time goes into Eigen's headers, so files are compiled several at once. Unoptimised, Eigen is some
  # tens of times slower. Both also hold for a project that includes sonde, unless it has chosen for itself.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
endfunction()

# For a target that leaves the numerical work to others: compiles it at this optimisation level, in larger batches.
function(sonde_compile_lightly target level)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
  if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
  endif()
endfunction()

# sonde_add_library(<name> [PUBLIC <target>...] [PRIVATE <target>...]) makes sonde::<name> from src/.
function(sonde_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "PUBLIC;PRIVATE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cc)
  if(name IN_LIST sonde_dispatched_libraries)
    sonde_add_dispatched_library(${name} "${sources}" "${arg_PUBLIC}" "${arg_PRIVATE}")
  else()
    add_library(sonde_${name} STATIC ${sources})
    target_include_directories(sonde_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
    target_link_libraries(sonde_${name} PUBLIC sonde_abi ${arg_PUBLIC} PRIVATE fmt::fmt ${arg_PRIVATE})
    sonde_configure_target(sonde_${name})
  endif()
  add_library(sonde::${name} ALIAS sonde_${name})
endfunction()

# sonde_add_executable(<name> SOURCES <file>... LIBRARIES <target>...) makes bin/<name>.
function(sonde_add_executable name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE fmt::fmt ${arg_LIBRARIES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  sonde_configure_target(${name})
endfunction()

# The same, for a program that `make` builds.
function(sonde_add_program name)
  sonde_add_executable(${ARGV})
  add_dependencies(sonde_programs ${name})
endfunction()

# sonde_add_test(<name> LIBRARIES <target>...) makes <name>_test from this folder's *_test.cc. It sees the
# private headers of the library <name>. Suites whose names end in Reference get the label `reference`.
function(sonde_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LIBRARIES")
  set(target ${name}_test)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cc)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE sonde_test_support ${arg_LIBRARIES})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/libs/${name}/src)
  sonde_configure_target(${target})
  target_compile_options(${target} PRIVATE -O1) # Tests spend longer in the compiler than running.
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       TEST_FILTER "-*Reference.*")
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       TEST_FILTER "*Reference.*" PROPERTIES LABELS reference)
endfunction()
