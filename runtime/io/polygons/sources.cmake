target_sources(cleave_writers PRIVATE
  polygons/attributes.cpp polygons/obj_headings.cpp polygons/obj_tags.cpp polygons/ply_layout.cpp polygons/words.cpp
  polygons/write_mtl.cpp polygons/write_obj.cpp polygons/write_off.cpp polygons/write_ply.cpp polygons/write_stl.cpp)
target_sources(cleave_io PRIVATE
  polygons/obj_labels.cpp polygons/ply_comments.cpp polygons/ply_header.cpp polygons/read_mtl.cpp polygons/read_obj.cpp
  polygons/read_off.cpp polygons/read_ply.cpp polygons/read_stl.cpp)
