find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_library(geometry SOURCES kernels.cpp simplex.cpp PUBLIC cleave_gmap PRIVATE Eigen3::Eigen)
