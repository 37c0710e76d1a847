cleave_library(gmap SOURCES
  cell_values.cpp collect.cpp gmap.cpp isomorphism.cpp manifest.cpp orbit.cpp repair.cpp routines.cpp rules.cpp
  session.cpp storage.cpp validate.cpp winding.cpp)
target_include_directories(cleave_gmap PUBLIC include)
