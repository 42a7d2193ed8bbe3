sonde_add_test(problems LIBRARIES sonde::problems)
target_compile_definitions(problems_test PRIVATE SONDE_SHARED_DATA_DIR="${PROJECT_SOURCE_DIR}/../shared/data")
