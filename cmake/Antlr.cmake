# Finds ANTLR's runtime, and a generator whose code compiles against it.
# Sets ANTLR4_INCLUDE_DIR, CLEAVE_ANTLR_LIBRARY and CLEAVE_ANTLR_COMMAND.

set(CLEAVE_ANTLR_JAR "" CACHE FILEPATH "An antlr-<version>-complete.jar to use in place of the command antlr4")

find_package(antlr4-runtime REQUIRED)
get_target_property(CLEAVE_ANTLR_LIBRARY antlr4_shared LOCATION)
set(runtime_version ${antlr4-runtime_VERSION})

if(CLEAVE_ANTLR_JAR)
  find_program(JAVA java REQUIRED)
  set(CLEAVE_ANTLR_COMMAND ${JAVA} -jar ${CLEAVE_ANTLR_JAR})
else()
  find_program(ANTLR4 antlr4)
  set(CLEAVE_ANTLR_COMMAND ${ANTLR4})
endif()
execute_process(COMMAND ${CLEAVE_ANTLR_COMMAND} OUTPUT_VARIABLE banner ERROR_QUIET)
set(generator_version "")
if(banner MATCHES "Version ([0-9.]+)")
  set(generator_version ${CMAKE_MATCH_1})
endif()

# The runtimes from 4.7 to 4.9 share one interface. From 4.10 on, each release has its own.
function(cleave_antlr_interface version result)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" release "${version}")
  if(release VERSION_GREATER_EQUAL 4.7 AND release VERSION_LESS 4.10)
    set(release 4.7)
  endif()
  set(${result} "${release}" PARENT_SCOPE)
endfunction()
cleave_antlr_interface("${runtime_version}" runtime_interface)
cleave_antlr_interface("${generator_version}" generator_interface)

if(NOT generator_interface STREQUAL runtime_interface)
  set(fault "its generator is ${generator_version}, and code from the one does not compile against the other")
  if(NOT generator_version)
    set(fault "no generator was found that runs")
  endif()
  message(FATAL_ERROR "ANTLR's runtime is ${runtime_version}, but ${fault}. Get the generator that matches:\n"
    "  curl -O https://www.antlr.org/download/antlr-${runtime_version}-complete.jar\n"
    "  cmake --preset default -DCLEAVE_ANTLR_JAR=$PWD/antlr-${runtime_version}-complete.jar\n")
endif()
