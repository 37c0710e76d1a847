# Compiler flags, output folders and the one function that declares a library.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE)
  # With a base directory, every checkout shares the cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# No fused multiply-add: generated C++ and the JIT must agree bit for bit.
add_compile_options(-Wall -Wextra -Werror -Wno-missing-field-initializers -ffp-contract=off)

if(CLEAVE_SANITIZE)
  # The instrumentation makes GCC warn of faults that are not there.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -Wno-error)
  add_link_options(-fsanitize=address,undefined)
endif()

if(CLEAVE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link,float-cast-overflow)
endif()

# cleave_library(<name> SOURCES ... [PUBLIC ...] [PRIVATE ...]) makes the static library cleave_<name>, or Cleave::<name>.
# Its headers are included as "<folder>/<file>.h".
function(cleave_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(cleave_${name} STATIC ${ARG_SOURCES})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH parent)
  target_include_directories(cleave_${name} PUBLIC $<BUILD_INTERFACE:${parent}>)
  if(NOT name STREQUAL gmap)
    target_include_directories(cleave_${name} PUBLIC $<INSTALL_INTERFACE:include/cleave/internal>)
  endif()
  target_compile_features(cleave_${name} PUBLIC cxx_std_20)
  set_target_properties(cleave_${name} PROPERTIES EXPORT_NAME ${name})
  add_library(Cleave::${name} ALIAS cleave_${name})
  target_link_libraries(cleave_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()
