sonde_add_library(repro
  PUBLIC sonde::core sonde::report
  PRIVATE Boost::headers CLI11::CLI11 CURL::libcurl nlohmann_json::nlohmann_json OpenSSL::Crypto)
target_compile_options(sonde_repro PRIVATE -O1) # Only the trials are worth the optimiser's time.
if(MPI_CXX_FOUND)
  target_link_libraries(sonde_repro PRIVATE MPI::MPI_CXX)
  target_compile_definitions(sonde_repro PRIVATE SONDE_HAS_MPI)
endif()

# The manifest is compiled in, so that a program needs no checkout.
set(manifest_file ${PROJECT_SOURCE_DIR}/third_party/data-manifest.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manifest_file})
file(READ ${manifest_file} manifest)
configure_file(src/manifest_text.h.in manifest_text.h @ONLY)
target_include_directories(sonde_repro PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# sonde_add_experiment(<name> LIBRARIES <target>...) makes the program <name> from all the sources under this
# folder, and defines repro::ThisBuild() in it.
function(sonde_add_experiment name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  set(build_info ${CMAKE_CURRENT_BINARY_DIR}/build_info.cc)
  if(NOT EXISTS ${build_info})
    file(WRITE ${build_info} "") # For the linter, which builds nothing.
  endif()
  set_source_files_properties(${build_info} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # It changes with every commit.
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  set(abi_flags "$<JOIN:$<TARGET_PROPERTY:sonde_abi,INTERFACE_COMPILE_OPTIONS>, >")
  # This runs in every build, and touches its output only if that changes.
  add_custom_target(${name}_build_info
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DEXPERIMENT=${CMAKE_CURRENT_SOURCE_DIR}
            -DCOMPILER=${CMAKE_CXX_COMPILER} "-DCOMPILER_NAME=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
            "-DFLAGS=${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}} ${abi_flags}" -DOUTPUT=${build_info}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/build_info.cmake
    BYPRODUCTS ${build_info} COMMENT "Hashing the code of ${name}" VERBATIM)
  sonde_add_executable(${name} SOURCES ${sources} ${build_info} LIBRARIES sonde::repro ${arg_LIBRARIES})
  if(NOT name STREQUAL sonde-example) # The manual's is only tested.
    add_dependencies(sonde_programs ${name})
  endif()
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  add_dependencies(${name} ${name}_build_info)
endfunction()
