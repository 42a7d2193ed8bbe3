sonde_add_library(bljes PUBLIC sonde::search PRIVATE sonde::solvers)
target_compile_options(sonde_bljes PRIVATE -fopenmp-simd -fno-trapping-math) # For the loop over the pool.
