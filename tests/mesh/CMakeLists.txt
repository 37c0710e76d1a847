cleave_test(mesh SOURCES fields_test.cpp surfaces_test.cpp LIBRARIES cleave_brittle cleave_level_set cleave_meshing)
target_sources(mesh_test PRIVATE flaws_test.cpp loose_cells_test.cpp shared_edges_test.cpp)
