find_package(nlohmann_json REQUIRED)

cleave_test(scene SOURCES build_test.cpp run_test.cpp signals_test.cpp LIBRARIES cleave_io nlohmann_json::nlohmann_json)
