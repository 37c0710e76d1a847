find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)

# A simulator reads nothing but .gmap, so it links this half alone.
cleave_library(writers SOURCES
  gmap_file.cpp scanner.cpp write_elements.cpp write_mesh.cpp write_ply.cpp write_surface.cpp write_vtu.cpp
  PUBLIC cleave_mesh PRIVATE fmt::fmt ZLIB::ZLIB)

cleave_library(io SOURCES
  read_elmer.cpp read_gmsh.cpp read_medit.cpp read_mesh.cpp read_obj.cpp read_off.cpp read_ply.cpp read_stl.cpp
  read_tetgen.cpp read_vtk.cpp read_vtu.cpp vtk_cells.cpp vtu_arrays.cpp
  PUBLIC cleave_writers PRIVATE fmt::fmt pugixml::pugixml ZLIB::ZLIB)
