cleave_library(material SOURCES material.cpp)
