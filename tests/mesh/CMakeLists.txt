cleave_test(mesh SOURCES fields_test.cpp surfaces_test.cpp LIBRARIES cleave_brittle cleave_level_set cleave_meshing)
