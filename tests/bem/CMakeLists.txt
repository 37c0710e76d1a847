find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_test(bem SOURCES impacts_test.cpp operators_test.cpp propagation_test.cpp LIBRARIES cleave_brittle cleave_bem
  Eigen3::Eigen)
