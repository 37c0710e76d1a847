cleave_test(rigid SOURCES contacts_test.cpp motion_test.cpp LIBRARIES cleave_brittle)
