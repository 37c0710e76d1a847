cleave_test(io SOURCES read_test.cpp write_test.cpp LIBRARIES cleave_io)
