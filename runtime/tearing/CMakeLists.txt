cleave_library(tearing SOURCES spring_body.cpp PUBLIC cleave_gmap cleave_material PRIVATE fmt::fmt)
