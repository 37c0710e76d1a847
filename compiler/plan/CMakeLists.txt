cleave_library(plan
  SOURCES
    # Building IR
    builder.cpp dead_code.cpp folding.cpp routines.cpp values.cpp
    # Memory
    layout.cpp map_access.cpp parts.cpp prefetch.cpp row.cpp walks.cpp
    # Expressions
    arithmetic.cpp expression_calls.cpp expression_faces.cpp expression_loops.cpp expressions.cpp linear_algebra.cpp
    # Matching
    find_match.cpp hook_orbit.cpp match.cpp match_order.cpp positions.cpp triangle.cpp
    # Changing the map
    cells.cpp conditions.cpp derived.cpp directions.cpp linear_corners.cpp new_cells.cpp reshaped_cells.cpp rewrite.cpp
    settings.cpp table_change.cpp tags.cpp
    # Whole functions, and the module
    describe.cpp entries.cpp interaction.cpp plan.cpp returned_darts.cpp rule.cpp script.cpp sweep.cpp
  PUBLIC cleave_check)
