add_subdirectory(gmap)
