find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_library(STB stb REQUIRED)
find_library(TINYGLTF tinygltf REQUIRED)
find_library(ASSIMP assimp REQUIRED)
find_library(MINIZIP minizip REQUIRED)

# A library of its own, which only Cleave::io links, so that a simulator does without tinygltf.
set(gltf_sources
  flatten.cpp join.cpp scene.cpp sniff_scene.cpp read_imported.cpp
  accessor.cpp check_json.cpp document.cpp read_gltf.cpp read_materials.cpp read_meshes.cpp read_nodes.cpp uri.cpp
  annex.cpp portable_image.cpp primitives.cpp vertex_attributes.cpp write_gltf.cpp write_materials.cpp)
list(TRANSFORM gltf_sources PREPEND gltf/)
cleave_library(gltf COLD SOURCES ${gltf_sources}
  PUBLIC cleave_writers PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${STB} ${TINYGLTF})
target_link_libraries(cleave_io PRIVATE cleave_gltf)

# Assimp is slow to load, and damaged files can crash or hang it, so it has a program of its own.
set(importer_sources
  archive.cpp convert_materials.cpp convert_meshes.cpp import.cpp main.cpp three_mf.cpp three_mf_appearance.cpp)
list(TRANSFORM importer_sources PREPEND gltf/importer/)
add_executable(cleave-importer ${importer_sources} gltf/scene.cpp)
target_link_libraries(cleave-importer PRIVATE cleave_mesh fmt::fmt pugixml::pugixml ${ASSIMP} ${MINIZIP})
cleave_join_sources(cleave-importer)
cleave_share_headers(cleave-importer cold)
target_compile_definitions(cleave-importer PRIVATE CLEAVE_IS_SANITIZED=$<BOOL:${CLEAVE_SANITIZE}>)
add_dependencies(cleave_gltf cleave-importer)
