cleave_test(process SOURCES cache_test.cpp limits_test.cpp LIBRARIES cleave_jit cleave_simulation)
