find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_test(bem SOURCES impacts_test.cpp operators_test.cpp propagation_test.cpp LIBRARIES cleave_brittle cleave_bem
  Eigen3::Eigen)

# Without optimisation, fmt 9 leaves __OPTIMIZE__ defined, and Eigen's intrinsics then fail to compile. So this file
# must include Eigen before anything includes fmt.
set_source_files_properties(operators_test.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
