cleave_library(physics SOURCES collider.cpp field.cpp groups.cpp load.cpp markers.cpp material.cpp piece.cpp region.cpp
  PUBLIC cleave_mesh PRIVATE fmt::fmt)
