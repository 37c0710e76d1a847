cleave_library(gmap SOURCES gmap.cpp isomorphism.cpp orbit.cpp storage.cpp validate.cpp)
target_include_directories(cleave_gmap PUBLIC include)
