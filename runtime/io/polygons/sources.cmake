target_sources(cleave_writers PRIVATE polygons/write_ply.cpp polygons/write_surface.cpp)
target_sources(cleave_io PRIVATE polygons/read_obj.cpp polygons/read_off.cpp polygons/read_ply.cpp polygons/read_stl.cpp)
