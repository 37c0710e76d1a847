cleave_library(mesh SOURCES
  appearance.cpp build_map.cpp cell_list.cpp conversion.cpp decompose.cpp export_map.cpp outside.cpp overlap.cpp
  sewing.cpp shell.cpp simplex.cpp surface.cpp triangle_tree.cpp weld.cpp
  PUBLIC cleave_math cleave_system PRIVATE fmt::fmt)
