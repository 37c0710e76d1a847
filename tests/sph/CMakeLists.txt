cleave_test(sph SOURCES cracks_test.cpp kernel_test.cpp subdivision_test.cpp LIBRARIES cleave_brittle cleave_sph)
