find_package(nlohmann_json REQUIRED)

cleave_test(scene SOURCES build_test.cpp groups_test.cpp run_test.cpp signals_test.cpp user_meshes_test.cpp
  LIBRARIES cleave_brittle cleave_io nlohmann_json::nlohmann_json)
