find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP COMPONENTS CXX)

cleave_library(tearing OWN_FLAGS SOURCES body.cpp catalogue.cpp explicit.cpp implicit.cpp loads.cpp model.cpp threads.cpp
  PUBLIC cleave_physics PRIVATE Eigen3::Eigen fmt::fmt)
target_compile_definitions(cleave_tearing PRIVATE EIGEN_DONT_PARALLELIZE)
if(OpenMP_CXX_FOUND)
  target_link_libraries(cleave_tearing PRIVATE OpenMP::OpenMP_CXX)
endif()
