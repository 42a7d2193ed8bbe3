# For tests that call the program as a user would, through cli/program.h.
add_library(sonde_program_support INTERFACE)
add_dependencies(sonde_program_support sonde)
target_compile_definitions(sonde_program_support INTERFACE SONDE_BIN_DIR="$<TARGET_FILE_DIR:sonde>"
                           SONDE_DOCS_DIR="${PROJECT_SOURCE_DIR}/docs")

sonde_add_test(cli LIBRARIES sonde_program_support)
