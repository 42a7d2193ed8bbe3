# What the wheel holds beside the Python files: the binding, the program, and the licences of what they link.
set_target_properties(sonde_python PROPERTIES INSTALL_RPATH $ORIGIN/lib)
set_target_properties(sonde PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
install(TARGETS sonde_python LIBRARY DESTINATION sonde)
install(TARGETS sonde RUNTIME DESTINATION sonde/bin)
if(SONDE_DISPATCH)
  install(TARGETS sonde_numerics LIBRARY DESTINATION sonde/lib)
  sonde_install_wider_levels(sonde/lib)
endif()

list(REMOVE_ITEM sonde_used_packages libc6-dev pkgconf python3-dev)
# The last four are what libzip and libxlsxwriter link in turn.
foreach(package IN LISTS sonde_used_packages ITEMS libssl3 libbz2-1.0 libminizip1 zlib1g)
  file(REAL_PATH /usr/share/doc/${package}/copyright licence)
  install(FILES ${licence} DESTINATION sonde/licenses RENAME ${package}.txt OPTIONAL)
endforeach()
install(FILES ${nanobind_DIR}/../../nanobind-${nanobind_VERSION}.dist-info/licenses/LICENSE
        DESTINATION sonde/licenses RENAME nanobind.txt OPTIONAL)
