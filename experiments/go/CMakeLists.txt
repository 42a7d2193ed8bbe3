sonde_add_experiment(sonde-go LIBRARIES sonde::go sonde::problems)
file(GLOB items items/*.cc)
set_source_files_properties(${items} PROPERTIES COMPILE_OPTIONS -O1) # They only present results.
