cleave_library(check COLD SOURCES
  builtins.cpp calls.cpp cell_pattern.cpp check.cpp clauses.cpp declarations.cpp embeddings.cpp expansion.cpp
  expressions.cpp facts.cpp flags.cpp imported_inverses.cpp inheritance.cpp interactions.cpp invariance.cpp inverse.cpp
  model.cpp pattern.cpp reach.cpp recovery.cpp regions.cpp scope.cpp scripts.cpp sources.cpp stability.cpp topology.cpp
  values.cpp
  # What rules do to the orientation, to corners and to tags
  lineage.cpp orientation.cpp pieces.cpp supports.cpp
  PUBLIC cleave_gmap cleave_syntax PRIVATE cleave_system fmt::fmt)
