sonde_add_test(neural LIBRARIES sonde::neural sonde::problems)

# The one test that links LibTorch itself.
if(Torch_FOUND)
  add_subdirectory(autograd)
endif()
