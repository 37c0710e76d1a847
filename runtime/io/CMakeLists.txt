cleave_library(files SOURCES atomic_file.cpp text_file.cpp PUBLIC cleave_gmap)
