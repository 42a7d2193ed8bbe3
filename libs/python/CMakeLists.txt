file(GLOB sources CONFIGURE_DEPENDS src/*.cc)
# The stable interface starts at Python 3.12. For an older one, nanobind builds for that version alone.
nanobind_add_module(sonde_python STABLE_ABI NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS NB_DOMAIN sonde ${sources})
target_link_libraries(sonde_python PRIVATE sonde::commands sonde::views)
target_compile_definitions(sonde_python PRIVATE SONDE_VERSION="${PROJECT_VERSION}")
# No other module of the process may see, or replace, the functions of our libraries.
target_link_options(sonde_python PRIVATE LINKER:--exclude-libs,ALL)
sonde_configure_target(sonde_python)
set(package ${PROJECT_BINARY_DIR}/python/sonde)
set_target_properties(sonde_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
add_dependencies(sonde_python sonde)

# Links complete the package in the build folder, so that PYTHONPATH=build/python imports it.
file(GLOB modules CONFIGURE_DEPENDS sonde/*.py sonde/*.pyi sonde/py.typed sonde/optuna)
file(MAKE_DIRECTORY ${package})
foreach(module IN LISTS modules ITEMS ${PROJECT_BINARY_DIR}/bin)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()
