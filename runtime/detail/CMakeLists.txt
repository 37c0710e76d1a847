cleave_library(detail SOURCES collision.cpp complex.cpp flow.cpp overlay.cpp potential.cpp refine.cpp remesh.cpp transfer.cpp
  PUBLIC cleave_io cleave_material cleave_system PRIVATE fmt::fmt)
