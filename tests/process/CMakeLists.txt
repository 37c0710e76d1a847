cleave_test(limits SOURCES limits_test.cpp LIBRARIES cleave_jit cleave_simulation)
