sonde_add_test(go LIBRARIES sonde::go sonde::problems sonde::solvers)
# allocation_test.cc counts the calls of malloc and of operator new.
target_link_options(go_test PRIVATE -Wl,--wrap=malloc,--wrap=_Znwm)
