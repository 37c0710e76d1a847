find_package(Boost REQUIRED)

cleave_library(gmap OWN_FLAGS SOURCES
  anchors.cpp barycentric.cpp catalogue.cpp cell_values.cpp charts.cpp collect.cpp components.cpp corners.cpp cut.cpp
  gmap.cpp interpolate.cpp isomorphism.cpp journal.cpp manifest.cpp match_tables.cpp old_cells.cpp orbit.cpp
  predicates.cpp repair.cpp roles.cpp routines.cpp rules.cpp seams.cpp session.cpp stencil.cpp storage.cpp validate.cpp
  vertex_order.cpp winding.cpp
  PRIVATE $<BUILD_INTERFACE:Boost::headers>)
target_compile_options(cleave_gmap PRIVATE $<$<CONFIG:Release>:-O3>)
