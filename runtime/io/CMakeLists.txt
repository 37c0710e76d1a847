find_package(ZLIB REQUIRED)

# A simulator reads nothing but .gmap, so it links this half alone.
cleave_library(writers SOURCES gmap_catalogue.cpp gmap_file.cpp images.cpp output.cpp scanner.cpp
  PUBLIC cleave_mesh PRIVATE fmt::fmt ZLIB::ZLIB)

cleave_library(io SOURCES read_mesh.cpp write_mesh.cpp PUBLIC cleave_writers PRIVATE fmt::fmt ZLIB::ZLIB)

# Each family of formats adds its sources to those two.
include(elements/sources.cmake)
include(gltf/sources.cmake)
include(polygons/sources.cmake)
include(vtk/sources.cmake)
