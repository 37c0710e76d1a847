cleave_test(gmap SOURCES gmap_test.cpp predicates_test.cpp)
