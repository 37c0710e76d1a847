# Lets find_package(Cleave) find the runtime in this build folder, as the projects of `cleave build` do.

set(package_folder ${PROJECT_BINARY_DIR}/lib/cmake/Cleave)
export(TARGETS cleave_bem cleave_meshing cleave_sph cleave_fem cleave_files cleave_geometry cleave_gmap cleave_io cleave_level_set cleave_material
  cleave_piece cleave_rigid cleave_scene cleave_system cleave_tearing
  NAMESPACE Cleave:: FILE ${package_folder}/CleaveTargets.cmake)
file(CONFIGURE OUTPUT ${package_folder}/CleaveConfig.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
foreach(dependency Boost Eigen3 fmt nlohmann_json OpenMesh pugixml TBB tomlplusplus ZLIB)
  find_dependency(${dependency})
endforeach()
find_package(OpenMP QUIET)
include(${CMAKE_CURRENT_LIST_DIR}/CleaveTargets.cmake)
if(@CLEAVE_SANITIZE@)
  target_link_options(Cleave::cleave_gmap INTERFACE -fsanitize=address,undefined)
endif()
]])
