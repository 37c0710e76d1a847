# cleave_add_rules(<target> <file.clv> [DIMENSION <n>] [CARRY <orbit>...] [DEPENDS <file>...])
#
# Compiles a module into a target, which can then include "<stem>.clv.h" for its typed functions. DIMENSION is for a
# module that serves both. CARRY names the orbit types on which maps have embeddings that the module does not declare.
# The code is made again when the file, a module beside it or a file of DEPENDS changes.
function(cleave_add_rules target file)
  cmake_parse_arguments(ARG "" "DIMENSION" "CARRY;DEPENDS" ${ARGN})
  cmake_path(ABSOLUTE_PATH file)
  cmake_path(GET file FILENAME name)
  cmake_path(GET file PARENT_PATH source_folder)
  list(TRANSFORM ARG_CARRY PREPEND --carry= OUTPUT_VARIABLE options)
  if(ARG_DIMENSION)
    list(APPEND options --dimension ${ARG_DIMENSION})
  endif()
  file(GLOB modules ${source_folder}/*.clv ${Cleave_RULES_DIR}/*.clv)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/generated/${target})
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${folder}/${name}.cpp ${folder}/${name}.h
    DEPENDS Cleave::cleave ${file} ${modules} ${ARG_DEPENDS} VERBATIM
    COMMAND Cleave::cleave emit ${file} --to cpp ${options} -o ${folder}/${name}.cpp
    COMMAND Cleave::cleave emit ${file} --to header ${options} -o ${folder}/${name}.h)
  target_sources(${target} PRIVATE ${folder}/${name}.cpp ${folder}/${name}.h)
  # No fused multiply-add, so that the results are those of `cleave apply`.
  set_source_files_properties(${folder}/${name}.cpp PROPERTIES
    COMPILE_OPTIONS -ffp-contract=off SKIP_PRECOMPILE_HEADERS ON)
  target_include_directories(${target} PRIVATE ${folder})
  target_link_libraries(${target} PRIVATE Cleave::gmap)
endfunction()
