cleave_library(plan SOURCES
  arithmetic.cpp builder.cpp cells.cpp conditions.cpp match_order.cpp derived.cpp expressions.cpp hook_orbit.cpp map_access.cpp match.cpp parts.cpp plan.cpp
  interaction.cpp routines.cpp row.cpp rule.cpp script.cpp sweep.cpp values.cpp walks.cpp
  PUBLIC cleave_check)
