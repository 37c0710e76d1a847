cleave_library(sph SOURCES
  boundary.cpp crack_plan.cpp cracking.cpp crumbling.cpp elasticity.cpp fracture.cpp kernel.cpp particles.cpp piece.cpp
  subdivision.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt)
