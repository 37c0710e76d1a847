# How a library is declared, and how its sources are joined for a quick build.

# cleave_join_sources(<target> [APART <source>...]) compiles a target's sources as one, but for those named.
# Most of a source's time goes into the headers and templates that it shares with its neighbours.
function(cleave_join_sources target)
  cmake_parse_arguments(ARG "" "" "APART" ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CLEAVE_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  if(ARG_APART)
    set_source_files_properties(${ARG_APART} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
  # To GCC an included source is a header, whose classes should not hold types of an anonymous namespace.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# cleave_precompile(<kind> OPTIONS ... HEADERS ... LIBRARIES ...) precompiles the standard library and fmt, with these
# further headers, for targets that have these options.
function(cleave_precompile kind)
  cmake_parse_arguments(ARG "" "" "OPTIONS;HEADERS;LIBRARIES" ${ARGN})
  set(target cleave_${kind}_headers)
  file(CONFIGURE OUTPUT ${target}.cpp CONTENT "")
  add_library(${target} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
  target_compile_options(${target} PRIVATE ${ARG_OPTIONS})
  target_link_libraries(${target} PRIVATE fmt::fmt ${ARG_LIBRARIES})
  set_target_properties(${target} PROPERTIES CLEAVE_OPTIONS "${ARG_OPTIONS}" CLEAVE_LIBRARIES "${ARG_LIBRARIES}")
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map> <memory> <mutex> <numeric> <optional> <random>
    <ranges> <set> <span> <stop_token> <string> <unordered_map> <variant> <vector> <fmt/format.h> ${ARG_HEADERS})
endfunction()

# cleave_share_headers(<target> <kind>) gives a target the options and the precompiled headers of that kind.
function(cleave_share_headers target kind)
  get_target_property(options cleave_${kind}_headers CLEAVE_OPTIONS)
  get_target_property(libraries cleave_${kind}_headers CLEAVE_LIBRARIES)
  target_compile_options(${target} PRIVATE ${options})
  target_link_libraries(${target} PRIVATE fmt::fmt ${libraries})
  target_precompile_headers(${target} REUSE_FROM cleave_${kind}_headers)
endfunction()

cleave_precompile(hot)
cleave_precompile(cold OPTIONS -O1 $<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once>)

# cleave_library(<name> [COLD | OWN_FLAGS] SOURCES ... [APART ...] [PUBLIC ...] [PRIVATE ...])
#
# Makes the static library cleave_<name>, or Cleave::<name>. Internal headers are included by their path below runtime/,
# compiler/ or tests/, and the public ones in the folder's include/ as "cleave/<file>.h". Sources that are APART are
# objects of their own, which a program links only if it calls them.
# COLD is for code that no profile shows. OWN_FLAGS is for a library that adds flags which change how headers compile.
function(cleave_library name)
  cmake_parse_arguments(ARG "COLD;OWN_FLAGS" "" "SOURCES;APART;PUBLIC;PRIVATE" ${ARGN})
  set(target cleave_${name})
  add_library(${target} STATIC ${ARG_SOURCES} ${ARG_APART})
  add_library(Cleave::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})

  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  string(REGEX MATCH "^[a-z]+" top ${folder})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/${top}>)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include)
    target_include_directories(${target} PUBLIC
      $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
  endif()
  if(NOT name STREQUAL gmap)
    target_include_directories(${target} PUBLIC $<INSTALL_INTERFACE:include/cleave/internal>)
  endif()

  cleave_join_sources(${target} APART ${ARG_APART})
  if(ARG_COLD)
    cleave_share_headers(${target} cold)
  elseif(top STREQUAL tests AND NOT ARG_OWN_FLAGS)
    cleave_share_headers(${target} tests)
  elseif(NOT ARG_OWN_FLAGS)
    cleave_share_headers(${target} hot)
  endif()
endfunction()
