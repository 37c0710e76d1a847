find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_library(tearing SOURCES body.cpp catalogue.cpp explicit.cpp implicit.cpp loads.cpp model.cpp
  PUBLIC cleave_physics PRIVATE Eigen3::Eigen fmt::fmt)
