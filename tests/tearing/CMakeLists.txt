find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_test(tearing SOURCES criteria_test.cpp forces_test.cpp stepping_test.cpp tearing_test.cpp
  LIBRARIES cleave_jit cleave_run_tools Eigen3::Eigen)
