cleave_library(check SOURCES
  builtins.cpp calls.cpp check.cpp clauses.cpp declarations.cpp embeddings.cpp expansion.cpp expressions.cpp
  invariance.cpp model.cpp pattern.cpp regions.cpp scope.cpp scripts.cpp sources.cpp topology.cpp values.cpp
  PUBLIC cleave_gmap cleave_syntax PRIVATE cleave_files fmt::fmt)

# The standard modules stand where an installed program finds them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/cleave)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/rules ${PROJECT_BINARY_DIR}/share/cleave/rules SYMBOLIC)
