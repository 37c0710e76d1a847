find_package(Boost REQUIRED)

cleave_library(gmap OWN_FLAGS SOURCES
  catalogue.cpp cell_values.cpp collect.cpp components.cpp cut.cpp gmap.cpp interpolate.cpp isomorphism.cpp journal.cpp
  manifest.cpp match_tables.cpp orbit.cpp predicates.cpp repair.cpp routines.cpp rules.cpp session.cpp storage.cpp
  validate.cpp vertex_order.cpp winding.cpp
  PRIVATE $<BUILD_INTERFACE:Boost::headers>)
target_compile_options(cleave_gmap PRIVATE $<$<CONFIG:Release>:-O3>)
