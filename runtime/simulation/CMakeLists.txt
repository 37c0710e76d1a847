# A built simulator links this, and only the methods that its scene uses.
cleave_library(stepping COLD SOURCES
  blueprint.cpp placement.cpp props.cpp rigid_bodies.cpp simulation.cpp soft_bodies.cpp state.cpp torn_pieces.cpp
  memory_need.cpp mesh_size.cpp size_check.cpp
  PUBLIC cleave_rigid cleave_scene_file cleave_tearing cleave_writers PRIVATE fmt::fmt)

# The same with every method, reader and mesher.
cleave_library(simulation COLD SOURCES host.cpp lost_appearance.cpp prepare.cpp scene_groups.cpp
  PUBLIC cleave_io cleave_stepping PRIVATE cleave_bem cleave_fem cleave_level_set cleave_meshing cleave_sph fmt::fmt)
