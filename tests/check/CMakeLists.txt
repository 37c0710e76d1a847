cleave_test(check SOURCES golden_test.cpp LIBRARIES cleave_check)
