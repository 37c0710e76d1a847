find_package(nlohmann_json REQUIRED)

cleave_test(driver SOURCES commands_test.cpp safety_test.cpp verify_test.cpp LIBRARIES nlohmann_json::nlohmann_json)
target_compile_definitions(driver_test PRIVATE CLEAVE_LLVM_AS="${LLVM_TOOLS_BINARY_DIR}/llvm-as")
