find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_library(fem SOURCES
  analysis.cpp boundary.cpp clusters.cpp crack.cpp cut.cpp elements.cpp forces.cpp fracture.cpp mesh.cpp polyhedron.cpp solver.cpp stress.cpp
  PUBLIC cleave_physics PRIVATE Eigen3::Eigen)
