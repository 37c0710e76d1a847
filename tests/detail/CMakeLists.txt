cleave_test(detail SOURCES refinement_test.cpp LIBRARIES cleave_brittle cleave_detail)
