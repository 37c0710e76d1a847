cleave_library(detail
  SOURCES broad_phase.cpp collision.cpp continuous_collision.cpp flip_edges.cpp flow.cpp modified_strength.cpp overlay.cpp
    patches.cpp piece_map.cpp refine.cpp scalar_grid.cpp split_faces.cpp transfer.cpp weld_patches.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt)
