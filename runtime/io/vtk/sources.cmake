find_package(pugixml REQUIRED)
find_library(LZ4 lz4 REQUIRED)
find_library(LZMA lzma REQUIRED)

target_sources(cleave_writers PRIVATE vtk/vtu_extras.cpp vtk/write_vtu.cpp)
target_sources(cleave_io PRIVATE
  vtk/legacy_arrays.cpp vtk/read_vtk.cpp vtk/read_vtu.cpp vtk/vtk_cells.cpp vtk/vtk_grid.cpp vtk/vtk_marks.cpp
  vtk/vtk_pieces.cpp vtk/vtk_polyhedra.cpp vtk/vtk_seams.cpp vtk/vtu_arrays.cpp vtk/vtu_blocks.cpp
  vtk/vtu_faces.cpp)
target_link_libraries(cleave_io PRIVATE pugixml::pugixml ${LZ4} ${LZMA})
