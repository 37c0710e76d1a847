find_package(ZLIB REQUIRED)
find_library(STB stb REQUIRED)

cleave_library(files SOURCES atomic_file.cpp spelling.cpp text_file.cpp PUBLIC cleave_gmap)

cleave_library(io SOURCES
  build_map.cpp cell_list.cpp export_map.cpp gmap_file.cpp mesh_file.cpp picture.cpp raster.cpp read_gmsh.cpp
  read_obj.cpp read_off.cpp read_ply.cpp read_tetgen.cpp scanner.cpp write_obj.cpp write_ply.cpp write_vtu.cpp
  PUBLIC cleave_files PRIVATE fmt::fmt ZLIB::ZLIB ${STB})
