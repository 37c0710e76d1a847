find_package(OpenMesh REQUIRED)

cleave_test(rules SOURCES corner_data_test.cpp inverses_test.cpp labels_test.cpp operators_test.cpp orientation_test.cpp
  refine_test.cpp simplices_test.cpp subdivision_test.cpp unwritable_test.cpp
  LIBRARIES cleave_jit cleave_mesh cleave_shapes OpenMeshCore)
