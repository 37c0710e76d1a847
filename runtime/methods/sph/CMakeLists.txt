cleave_library(sph SOURCES boundary.cpp cracking.cpp elasticity.cpp fracture.cpp kernel.cpp particles.cpp scheme.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt)
