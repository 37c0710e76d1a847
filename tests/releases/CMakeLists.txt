cleave_test(releases SOURCES releases_test.cpp)
target_compile_definitions(releases_test PRIVATE CLEAVE_CXX="${CMAKE_CXX_COMPILER}" CLEAVE_GMAP="$<TARGET_FILE:cleave_gmap>"
  CLEAVE_LINK_FLAG="$<IF:$<BOOL:${CLEAVE_SANITIZE}>,-fsanitize=address$<COMMA>undefined,-O0>")
