find_package(nlohmann_json REQUIRED)
find_package(LLVM 19.1 REQUIRED CONFIG)

cleave_test(driver SOURCES commands_test.cpp safety_test.cpp verify_test.cpp LIBRARIES nlohmann_json::nlohmann_json)
target_compile_definitions(driver_test PRIVATE CLEAVE_LLVM_AS="${LLVM_TOOLS_BINARY_DIR}/llvm-as")
