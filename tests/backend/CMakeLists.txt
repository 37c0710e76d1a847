cleave_test(backend SOURCES cell_rules_test.cpp interactions_test.cpp jit_test.cpp language_test.cpp
  LIBRARIES cleave_jit cleave_mesh cleave_shapes)
cleave_add_rules(backend_test cell_rules.clv DIMENSION 3)
cleave_add_rules(backend_test language.clv DIMENSION 2)
# Optimised for this processor, where a compiler would fuse operations if the generated code let it.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/generated/backend_test/language.clv.cpp
  PROPERTIES COMPILE_OPTIONS "-O2;-march=native;-ffp-contract=fast")
