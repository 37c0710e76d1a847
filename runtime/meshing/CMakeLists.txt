find_package(Boost REQUIRED)
find_package(OpenMesh REQUIRED)
find_package(TBB REQUIRED)
find_library(OPENVDB openvdb REQUIRED)
find_library(IMATH Imath REQUIRED)
find_library(NGLIB nglib PATH_SUFFIXES netgen REQUIRED)
find_path(NGLIB_INCLUDE nglib.h PATH_SUFFIXES netgen REQUIRED)

cleave_library(level_set SOURCES level_set.cpp sparse_grid.cpp
  PUBLIC cleave_mesh PRIVATE ${OPENVDB} ${IMATH} TBB::tbb)

cleave_library(meshing SOURCES
  fill.cpp flaws.cpp grouped_skin.cpp remesh.cpp shapes.cpp skin.cpp solidify.cpp tetrahedralise.cpp
  PUBLIC cleave_mesh PRIVATE cleave_level_set cleave_writers $<BUILD_INTERFACE:Boost::headers> fmt::fmt OpenMeshCore OpenMeshTools)

# Netgen can crash or hang, and loads about a hundred libraries, so it has a program of its own.
add_executable(cleave-mesher mesher_guard.cpp mesher_main.cpp)
target_include_directories(cleave-mesher PRIVATE ..)
target_include_directories(cleave-mesher SYSTEM PRIVATE ${NGLIB_INCLUDE})
target_link_libraries(cleave-mesher PRIVATE ${NGLIB})
set_target_properties(cleave-mesher PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON) # Debian keeps Netgen in a folder of its own
add_dependencies(cleave_meshing cleave-mesher)
