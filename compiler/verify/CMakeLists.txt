cleave_library(verify COLD SOURCES findings.cpp inspection.cpp replacement.cpp samples.cpp shrink.cpp
  side_effects.cpp trial.cpp walk.cpp
  PUBLIC cleave_jit PRIVATE cleave_io fmt::fmt)
