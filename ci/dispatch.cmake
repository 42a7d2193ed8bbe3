# The choice of the instruction set at run time, for SONDE_DISPATCH.
#
# The libraries that do nearly all the arithmetic become one shared library, libsonde_numerics.so, which is built for
# each level of x86-64. The system's loader takes the best copy that the processor can run from the glibc-hwcaps
# folders beside the plain one, so sonde has no code that chooses.
if(NOT SONDE_DISPATCH)
  return()
endif()

set(sonde_dispatched_libraries core solvers gp)
# With AVX2 and FMA, and with AVX-512.
set(sonde_wider_levels x86-64-v3 x86-64-v4)

add_library(sonde_numerics SHARED)
set(sonde_numerics_targets sonde_numerics)
set_target_properties(sonde_numerics PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
foreach(level IN LISTS sonde_wider_levels)
  add_library(sonde_numerics_${level} SHARED)
  list(APPEND sonde_numerics_targets sonde_numerics_${level})
  set_target_properties(sonde_numerics_${level} PROPERTIES
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/glibc-hwcaps/${level})
  target_compile_options(sonde_numerics_${level} INTERFACE -march=${level})
  add_dependencies(sonde_numerics sonde_numerics_${level})
endforeach()
foreach(target IN LISTS sonde_numerics_targets)
  # No release promises the same binary interface as another, so the version is part of the name.
  set_target_properties(${target} PROPERTIES OUTPUT_NAME sonde_numerics-${PROJECT_VERSION})
  # Otherwise a program's own copies of Eigen's functions, which lack the wider instructions, would replace these.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
endforeach()

# sonde_add_library for one of those libraries. sonde_<name> then only hands on its headers and the shared library.
function(sonde_add_dispatched_library name sources public private)
  add_library(sonde_${name} INTERFACE)
  target_include_directories(sonde_${name} INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(sonde_${name} INTERFACE sonde_abi sonde_numerics ${public})
  set(others sonde_abi Eigen3::Eigen fmt::fmt ${private})
  list(FILTER others EXCLUDE REGEX ^sonde::)
  foreach(target IN LISTS sonde_numerics_targets)
    set(part ${target}_${name})
    add_library(${part} OBJECT ${sources})
    foreach(library IN LISTS sonde_dispatched_libraries)
      target_include_directories(${part} PRIVATE ${PROJECT_SOURCE_DIR}/libs/${library}/include)
    endforeach()
    target_compile_options(${part} PRIVATE -fno-semantic-interposition
                           $<TARGET_PROPERTY:${target},INTERFACE_COMPILE_OPTIONS>)
    target_link_libraries(${part} PRIVATE ${others})
    sonde_configure_target(${part})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${part}>)
    target_link_libraries(${target} PRIVATE ${others})
  endforeach()
endfunction()

# Installs the copies for the wider levels beside a plain one in `destination`.
function(sonde_install_wider_levels destination)
  foreach(level IN LISTS sonde_wider_levels)
    install(TARGETS sonde_numerics_${level} LIBRARY DESTINATION ${destination}/glibc-hwcaps/${level})
  endforeach()
endfunction()
