# What find_package(Cleave) finds, in this build folder and once installed; and the Debian package.

set(parts gmap system math mesh writers gltf io level_set meshing render physics rigid tearing fem sph bem detail scene_file
  stepping simulation run run_tools grammar syntax check plan jit)

# The names that the first release offered, for the libraries that now do those jobs.
function(cleave_former_target name)
  add_library(cleave_${name} INTERFACE)
  add_library(Cleave::${name} ALIAS cleave_${name})
  set_target_properties(cleave_${name} PROPERTIES EXPORT_NAME ${name})
  target_link_libraries(cleave_${name} INTERFACE ${ARGN})
  set(parts ${parts} ${name} PARENT_SCOPE)
endfunction()
cleave_former_target(files cleave_system)
cleave_former_target(geometry cleave_mesh)
cleave_former_target(material cleave_physics)
cleave_former_target(piece cleave_physics cleave_io)
cleave_former_target(host cleave_scene cleave_run_tools)

# The projects of `cleave build` link this one.
cleave_former_target(scene cleave_run)
target_include_directories(cleave_scene INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/run/simulator_api>
  $<INSTALL_INTERFACE:include/cleave/internal/run/simulator_api>)

list(TRANSFORM parts PREPEND cleave_ OUTPUT_VARIABLE libraries)
set(package_folder lib/cmake/Cleave)

include(CMakePackageConfigHelpers)
configure_file(cmake/CleaveConfig.cmake.in ${package_folder}/CleaveConfig.cmake @ONLY)
configure_file(cmake/CleaveRules.cmake ${package_folder}/CleaveRules.cmake COPYONLY)
configure_file(cmake/installation.cpp ${package_folder}/installation.cpp COPYONLY)
write_basic_package_version_file(${package_folder}/CleaveConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS cleave ${libraries} EXPORT Cleave RUNTIME DESTINATION bin ARCHIVE DESTINATION lib/cleave)
install(TARGETS cleave-importer cleave-mesher RUNTIME DESTINATION bin)
export(EXPORT Cleave NAMESPACE Cleave:: FILE ${PROJECT_BINARY_DIR}/${package_folder}/CleaveTargets.cmake)
install(EXPORT Cleave NAMESPACE Cleave:: FILE CleaveTargets.cmake DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package_folder}/ DESTINATION ${package_folder} PATTERN CleaveTargets* EXCLUDE)

file(GLOB public_headers runtime/*/include/cleave compiler/*/include/cleave)
install(DIRECTORY ${public_headers} DESTINATION include)
# The projects of `cleave build` include these.
install(DIRECTORY runtime/ DESTINATION include/cleave/internal FILES_MATCHING PATTERN *.h
  PATTERN include EXCLUDE PATTERN viewer EXCLUDE)
install(DIRECTORY rules examples grammar docs DESTINATION share/cleave)
install(FILES README.md DESTINATION share/cleave)

# The build folder has the same layout, so the command finds these in one way.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/cleave)
foreach(folder rules examples)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/cleave/${folder} SYMBOLIC)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME cleave)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Topology operators on generalized maps, and a runtime that tears and breaks things")
set(CPACK_PACKAGE_DESCRIPTION "A rule language, its compiler, and simulators of tearing and brittle fracture.")
set(CPACK_PACKAGE_CONTACT "The Cleave project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0) # which is loaded on first use
# For `cleave build`.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, cmake, make, libboost-dev, libbullet-dev, libeigen3-dev, libfmt-dev, \
libopenblas-dev, libopenmesh-dev, libopenvdb-dev, libpugixml-dev, libstb-dev, libtbb-dev, libtomlplusplus-dev, \
liblz4-dev, liblzma-dev, libtinygltf-dev, nlohmann-json3-dev, zlib1g-dev")
include(CPack)
