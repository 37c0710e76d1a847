cleave_test(backend SOURCES jit_test.cpp language_test.cpp LIBRARIES cleave_backend cleave_geometry)
cleave_generate_rules(backend_test language.clv DIMENSION 2)
