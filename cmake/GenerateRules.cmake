# cleave_generate_rules(<target> <file.clv> DIMENSION <n> [CARRY <orbit>...]) compiles a module to C++ and adds that
# to a target, which then has: extern "C" const cleave::abi::Module cleave_module_<stem>;
function(cleave_generate_rules target file)
  cmake_parse_arguments(ARG "" "DIMENSION" "CARRY" ${ARGN})
  cmake_path(ABSOLUTE_PATH file)
  cmake_path(GET file STEM stem)
  list(TRANSFORM ARG_CARRY PREPEND --carry=)
  file(GLOB standard_modules ${PROJECT_SOURCE_DIR}/rules/*.clv)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/generated)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/generated/${target}_${stem}.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS cleave ${file} ${standard_modules} VERBATIM
    COMMAND cleave emit ${file} --to cpp --dimension ${ARG_DIMENSION} ${ARG_CARRY} -o ${output})
  target_sources(${target} PRIVATE ${output})
  target_link_libraries(${target} PRIVATE cleave_gmap)
endfunction()
