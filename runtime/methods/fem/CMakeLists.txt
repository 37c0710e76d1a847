find_package(Eigen3 3.4 REQUIRED NO_MODULE)

cleave_library(fem SOURCES
  analysis.cpp boundary.cpp coarse_space.cpp crack.cpp cut.cpp elements.cpp event.cpp forces.cpp fracture.cpp
  initiation.cpp mesh.cpp polyhedron.cpp solver.cpp stiffness.cpp stress.cpp
  PUBLIC cleave_physics PRIVATE Eigen3::Eigen)
