sonde_add_experiment(sonde-cagebo LIBRARIES sonde::cagebo sonde::neural sonde::problems sonde::solvers sonde::study)
file(GLOB items items/*.cc)
set_source_files_properties(${items} PROPERTIES COMPILE_OPTIONS -O1) # They only present results.
