find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(STB stb REQUIRED)

cleave_library(files SOURCES atomic_file.cpp cache_file.cpp spelling.cpp text_file.cpp PUBLIC cleave_gmap PRIVATE fmt::fmt)

cleave_library(io SOURCES
  build_map.cpp cell_list.cpp contact_sheet.cpp decompose.cpp export_map.cpp gmap_file.cpp picture.cpp preview.cpp raster.cpp read_elmer.cpp
  read_gmsh.cpp read_medit.cpp read_mesh.cpp read_obj.cpp read_off.cpp read_ply.cpp read_stl.cpp read_tetgen.cpp
  read_vtk.cpp read_vtu.cpp scanner.cpp sewing.cpp surfaces.cpp vtk_cells.cpp vtu_arrays.cpp weld.cpp write_elements.cpp
  write_glb.cpp write_html.cpp write_mesh.cpp write_ply.cpp write_surface.cpp write_vtu.cpp
  PUBLIC cleave_files cleave_geometry PRIVATE cleave_system fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml ZLIB::ZLIB ${STB})

find_path(THREE_JS three.min.js PATHS /usr/share/javascript/three REQUIRED)
set(viewer ${CMAKE_CURRENT_SOURCE_DIR}/viewer)
# The compiler's cache does not see what the assembler includes, so a hash of that is among the flags.
file(SHA1 ${viewer}/page.html page_hash)
file(SHA1 ${viewer}/viewer.js script_hash)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${viewer}/page.html ${viewer}/viewer.js)
set_source_files_properties(write_html.cpp PROPERTIES COMPILE_DEFINITIONS
  "CLEAVE_VIEWER=\"${viewer}\";CLEAVE_THREE=\"${THREE_JS}\";CLEAVE_VIEWER_HASH=\"${page_hash}${script_hash}\"")
set_source_files_properties(raster.cpp PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;-fno-math-errno;-fno-trapping-math>")
