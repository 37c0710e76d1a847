find_package(TBB REQUIRED)

cleave_library(system SOURCES parallel.cpp process.cpp PUBLIC cleave_gmap PRIVATE TBB::tbb)
