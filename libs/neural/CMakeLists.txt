sonde_add_library(neural PUBLIC sonde::bljes sonde::cagebo PRIVATE ${CMAKE_DL_LIBS})
if(SKBUILD)
  set_property(SOURCE src/backend.cc PROPERTY COMPILE_DEFINITIONS SONDE_IS_WHEEL)
endif()

# All that needs LibTorch is in a shared library that src/backend.cc loads on first use, because linking LibTorch
# adds half a second to the start of a program.
if(Torch_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS torch/*.cc)
  add_library(sonde_torch SHARED ${sources})
  add_library(sonde::torch ALIAS sonde_torch)
  target_include_directories(sonde_torch PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/torch/include> PRIVATE src)
  target_link_libraries(sonde_torch PUBLIC torch PRIVATE ${CMAKE_DL_LIBS})
  target_compile_features(sonde_torch PRIVATE cxx_std_20)
  set_target_properties(sonde_torch PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  sonde_configure_target(sonde_torch)
  add_dependencies(sonde_neural sonde_torch)
  set_property(SOURCE src/backend.cc PROPERTY COMPILE_DEFINITIONS
               SONDE_TORCH_MODULE="${PROJECT_BINARY_DIR}/lib/libsonde_torch${CMAKE_SHARED_LIBRARY_SUFFIX}")
endif()
