cleave_test(fem SOURCES breaking_test.cpp elasticity_test.cpp LIBRARIES cleave_brittle cleave_fem)
