find_package(GTest REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, so their own code is built for speed of compilation.
add_compile_options(-O0)
# At -O0, a pragma in fmt 9 leaves __OPTIMIZE__ defined, and the intrinsics in any later header then fail to compile.
add_compile_options("-DFMT_GCC_PRAGMA(text)=")
find_package(nlohmann_json REQUIRED)
cleave_precompile(tests HEADERS <gmock/gmock.h> <nlohmann/json.hpp> LIBRARIES GTest::gmock nlohmann_json::nlohmann_json)

add_subdirectory(support)

# cleave_test(<name> SOURCES ... [LIBRARIES ...]) makes the GoogleTest program <name>_test.
function(cleave_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name}_test ${ARG_SOURCES})
  target_link_libraries(${name}_test PRIVATE cleave_support GTest::gmock GTest::gtest_main ${ARG_LIBRARIES})
  cleave_join_sources(${name}_test)
  cleave_share_headers(${name}_test tests)
  add_dependencies(${name}_test cleave)

  # Suites whose names start with Extra need a browser or a daemon, and are left to `scripts/test --all`.
  set(discovery DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60
    PROPERTIES ENVIRONMENT CLEAVE_CACHE=${PROJECT_BINARY_DIR}/test-cache)
  gtest_discover_tests(${name}_test TEST_FILTER -Extra* ${discovery})
  gtest_discover_tests(${name}_test TEST_FILTER Extra* ${discovery} LABELS extra)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "^(support|benchmarks)/")
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

if(CLEAVE_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
