cleave_test(library SOURCES layers_test.cpp scene_test.cpp simulation_test.cpp LIBRARIES Cleave::jit Cleave::simulation)
