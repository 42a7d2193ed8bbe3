add_test(NAME Scripts.InstallPackages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install-packages-test.sh)
