find_package(nlohmann_json REQUIRED)

cleave_test(property SOURCES accepted_rules.cpp agreement_test.cpp interpreter.cpp plain_map.cpp random_rules.cpp
  random_splits.cpp reversal_test.cpp surface_data_test.cpp
  LIBRARIES cleave_jit cleave_shapes nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
set_source_files_properties(interpreter.cpp plain_map.cpp PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
# Generated C++ is compiled while the test runs, and finds the map's routines in this program.
set_target_properties(property_test PROPERTIES ENABLE_EXPORTS ON)
target_compile_definitions(property_test PRIVATE CLEAVE_CXX="${CMAKE_CXX_COMPILER}")
