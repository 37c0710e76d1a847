find_package(OpenMesh REQUIRED)

cleave_test(rules SOURCES operators_test.cpp subdivision_test.cpp LIBRARIES cleave_backend cleave_shapes OpenMeshCore)
