# What `cmake --install` installs, the CMake package, and the Debian package.
include(CMakePackageConfigHelpers)

# The harness is linked into the programs, and is not offered. A library without installed headers is there only
# because others link it.
set(offered ${sonde_libraries})
list(REMOVE_ITEM offered repro cli python)
foreach(library IN LISTS offered ITEMS abi)
  set_target_properties(sonde_${library} PROPERTIES EXPORT_NAME ${library})
  install(TARGETS sonde_${library} EXPORT sonde ARCHIVE DESTINATION lib INCLUDES DESTINATION include)
  if(EXISTS ${PROJECT_SOURCE_DIR}/libs/${library}/include)
    install(DIRECTORY libs/${library}/include/ DESTINATION include PATTERN internal EXCLUDE)
  endif()
endforeach()
if(SONDE_DISPATCH)
  set_target_properties(sonde_numerics PROPERTIES EXPORT_NAME numerics)
  install(TARGETS sonde_numerics EXPORT sonde LIBRARY DESTINATION lib)
  sonde_install_wider_levels(lib)
endif()
if(TARGET sonde_torch)
  set_target_properties(sonde_torch PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS sonde_torch LIBRARY DESTINATION lib)
endif()

install(EXPORT sonde NAMESPACE sonde:: FILE sondeTargets.cmake DESTINATION lib/cmake/sonde)
configure_package_config_file(ci/sondeConfig.cmake.in sondeConfig.cmake INSTALL_DESTINATION lib/cmake/sonde)
# What a release offers, every later one keeps.
write_basic_package_version_file(sondeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sondeConfig.cmake ${PROJECT_BINARY_DIR}/sondeConfigVersion.cmake
        third_party/libraries.cmake DESTINATION lib/cmake/sonde)

get_property(programs TARGET sonde_programs PROPERTY MANUALLY_ADDED_DEPENDENCIES)
if(SONDE_DISPATCH)
  set_target_properties(${programs} PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
endif()
install(TARGETS ${programs} RUNTIME DESTINATION bin)
install(FILES docs/sonde.1 DESTINATION share/man/man1)
# The pages keep their places, so that their links hold.
install(FILES README.md DESTINATION share/doc/sonde)
install(DIRECTORY docs DESTINATION share/doc/sonde PATTERN sonde.1 EXCLUDE)
install(DIRECTORY experiments third_party paper_figures DESTINATION share/doc/sonde OPTIONAL FILES_MATCHING
        PATTERN *.md PATTERN *.svg PATTERN data-manifest.json PATTERN debian-packages.txt
        REGEX "/(output|items|benchmarks|peers|quality|slurm)$" EXCLUDE)

# A native build would crash on an older processor.
if(NOT SONDE_NATIVE)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The sonde authors")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "Bayesian optimisation of a simulator or a laboratory: optima, level sets, the\n\
top k, and leader-follower problems. Holds the sonde program, the programs that\n\
reproduce the papers behind it, and the C++ libraries.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, fonts-dejavu-core, ca-certificates")
  # What find_package(sonde) looks for.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pkgconf, libeigen3-dev, libfmt-dev, libtbb-dev, libsleef-dev, libzip-dev, \
libexpat1-dev, libxlsxwriter-dev, libre2-dev, libutf8proc-dev, libsqlite3-dev, libsqlitecpp-dev")
  if(TARGET PkgConfig::Cbc)
    string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", coinor-libcbc-dev")
  endif()
  if(TARGET sonde_torch)
    string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libopenblas0-pthread")
  endif()
  include(CPack)
endif()
