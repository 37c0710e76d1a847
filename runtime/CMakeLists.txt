add_subdirectory(gmap)
add_subdirectory(geometry)
add_subdirectory(io)
