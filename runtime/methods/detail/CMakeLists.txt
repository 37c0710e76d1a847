cleave_library(detail SOURCES collision.cpp complex.cpp flow.cpp overlay.cpp potential.cpp refine.cpp remesh.cpp transfer.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt)
