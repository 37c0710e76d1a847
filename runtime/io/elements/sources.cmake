target_sources(cleave_writers PRIVATE
  elements/abaqus_sides.cpp elements/write_abaqus.cpp elements/write_gmsh.cpp elements/write_medit.cpp
  elements/written_elements.cpp)
target_sources(cleave_io PRIVATE
  elements/abaqus_assembly.cpp elements/abaqus_deck.cpp elements/abaqus_frames.cpp elements/abaqus_groups.cpp
  elements/abaqus_types.cpp
  elements/gmsh_data.cpp elements/gmsh_entities.cpp elements/gmsh_groups.cpp elements/read_abaqus.cpp
  elements/read_elmer.cpp elements/read_gmsh.cpp elements/read_medit.cpp elements/read_tetgen.cpp elements/reading.cpp)
