find_package(assimp REQUIRED)
find_package(ZLIB REQUIRED)

cleave_test(io SOURCES abaqus_test.cpp gmsh_test.cpp groups_test.cpp manifest_test.cpp meshio_test.cpp read_test.cpp
  write_test.cpp LIBRARIES cleave_io cleave_render ZLIB::ZLIB)
cleave_test(polygons SOURCES obj_test.cpp off_stl_test.cpp ply_test.cpp polygon_readers_test.cpp
  LIBRARIES cleave_io assimp::assimp)
cleave_test(gltf SOURCES gltf_read_test.cpp gltf_write_test.cpp imported_test.cpp LIBRARIES cleave_io ${ASSIMP})
cleave_test(vtk SOURCES textured_picture_test.cpp vtk_dialect_test.cpp vtk_grid_test.cpp vtu_write_test.cpp
  LIBRARIES cleave_io cleave_render)
cleave_test(appearance SOURCES appearance_test.cpp LIBRARIES cleave_io cleave_jit cleave_shapes)
