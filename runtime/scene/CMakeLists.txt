find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Boost REQUIRED)

cleave_library(scene SOURCES bodies.cpp command.cpp recorder.cpp regions.cpp run_folder.cpp scene.cpp shapes.cpp
  simulate.cpp simulator.cpp table.cpp
  PUBLIC cleave_io cleave_tearing
  PRIVATE cleave_geometry Boost::headers fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
target_compile_options(cleave_scene PRIVATE -O1) # nothing here is hot
