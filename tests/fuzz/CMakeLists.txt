find_package(ZLIB REQUIRED)
add_library(cleave_fuzz_targets STATIC targets.cpp fuzzer.cpp)
target_link_libraries(cleave_fuzz_targets PUBLIC cleave_check cleave_render cleave_io cleave_support ZLIB::ZLIB)

cleave_test(fuzz SOURCES replay_test.cpp LIBRARIES cleave_fuzz_targets)

if(CLEAVE_FUZZ)
  add_executable(cleave_fuzzer fuzzer.cpp)
  target_link_libraries(cleave_fuzzer PRIVATE cleave_fuzz_targets)
  target_link_options(cleave_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
