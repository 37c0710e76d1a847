cleave_library(verify SOURCES findings.cpp inspection.cpp samples.cpp shrink.cpp trial.cpp walk.cpp
  PUBLIC cleave_backend PRIVATE cleave_geometry cleave_io fmt::fmt)
target_compile_options(cleave_verify PRIVATE -O1) # the time goes into the libraries
