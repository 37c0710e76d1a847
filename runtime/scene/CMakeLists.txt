find_package(tomlplusplus REQUIRED)

cleave_library(scene_file COLD SOURCES description.cpp read_body.cpp read_methods.cpp scene.cpp table.cpp toml.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt tomlplusplus::tomlplusplus)
