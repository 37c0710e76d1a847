cleave_library(mesh SOURCES
  appearance.cpp build_map.cpp cell_list.cpp collapsed_cells.cpp conversion.cpp decompose.cpp export_map.cpp
  facet_tagging.cpp group_fields.cpp loose_cells.cpp outside.cpp overlap.cpp selection.cpp sewing.cpp shared_edges.cpp
  shell.cpp simplex.cpp surface.cpp traced_skin.cpp triangle_tree.cpp unwritable.cpp weld.cpp welded_data.cpp
  PUBLIC cleave_math cleave_system PRIVATE fmt::fmt)
