cleave_library(verify COLD SOURCES findings.cpp inspection.cpp samples.cpp shrink.cpp trial.cpp walk.cpp
  PUBLIC cleave_jit PRIVATE cleave_io fmt::fmt)
