find_package(pugixml REQUIRED)

target_sources(cleave_writers PRIVATE vtk/write_vtu.cpp)
target_sources(cleave_io PRIVATE vtk/read_vtk.cpp vtk/read_vtu.cpp vtk/vtk_cells.cpp vtk/vtu_arrays.cpp)
target_link_libraries(cleave_io PRIVATE pugixml::pugixml)
