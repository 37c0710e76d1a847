cmake_minimum_required(VERSION 3.25)
project(Cleave VERSION 0.1.0 LANGUAGES C CXX)

option(CLEAVE_TESTS "Build the tests" OFF)
option(CLEAVE_BENCHMARKS "Build the benchmarks, which link CGAL and OpenMesh" OFF)
option(CLEAVE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CLEAVE_FUZZ "Build the fuzzer, which needs Clang" OFF)

include(cmake/Settings.cmake)
include(cmake/CleaveRules.cmake)
set(Cleave_RULES_DIR ${PROJECT_SOURCE_DIR}/rules)

find_package(fmt REQUIRED)

add_subdirectory(runtime)
add_subdirectory(compiler)
include(cmake/Package.cmake)

if(CLEAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
