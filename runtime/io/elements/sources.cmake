target_sources(cleave_writers PRIVATE elements/write_elements.cpp)
target_sources(cleave_io PRIVATE
  elements/read_elmer.cpp elements/read_gmsh.cpp elements/read_medit.cpp elements/read_tetgen.cpp)
