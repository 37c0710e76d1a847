find_package(nlohmann_json REQUIRED)

cleave_test(scene SOURCES run_test.cpp tearing_test.cpp
  LIBRARIES cleave_backend cleave_geometry cleave_scene nlohmann_json::nlohmann_json)
