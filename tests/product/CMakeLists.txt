find_package(nlohmann_json REQUIRED)
find_library(TINYGLTF tinygltf REQUIRED)

cleave_test(product SOURCES animation_test.cpp detail_test.cpp editing_test.cpp examples_test.cpp install_test.cpp
  meshing_test.cpp sweep_test.cpp LIBRARIES cleave_brittle nlohmann_json::nlohmann_json ${TINYGLTF})

# Also built here, so that the linter knows how.
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/embed embed)
