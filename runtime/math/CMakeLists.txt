find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_library(math SOURCES kernels.cpp matrix.cpp noise.cpp PUBLIC cleave_gmap PRIVATE Eigen3::Eigen)
