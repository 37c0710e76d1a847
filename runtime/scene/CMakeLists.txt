find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Boost REQUIRED)

# A simulator links this, and only the methods that its scene uses.
cleave_library(scene SOURCES
  blueprint.cpp bodies.cpp command.cpp display.cpp progress.cpp props.cpp read_body.cpp read_methods.cpp recorder.cpp regions.cpp rigid_run.cpp
  run_folder.cpp scene.cpp simulate.cpp simulator.cpp soft_run.cpp table.cpp
  PUBLIC cleave_rigid cleave_tearing
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)

cleave_library(host SOURCES detail_run.cpp host.cpp stored_run.cpp sweep.cpp variants.cpp prepare.cpp shapes.cpp
  PUBLIC cleave_scene PRIVATE cleave_bem cleave_detail nlohmann_json::nlohmann_json cleave_fem cleave_sph cleave_level_set cleave_meshing Boost::headers fmt::fmt
  tomlplusplus::tomlplusplus)
target_compile_options(cleave_scene PRIVATE -O1) # nothing here is hot
target_compile_options(cleave_host PRIVATE -O1)
