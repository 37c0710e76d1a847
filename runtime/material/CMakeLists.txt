cleave_library(material SOURCES field.cpp material.cpp PUBLIC cleave_geometry)
