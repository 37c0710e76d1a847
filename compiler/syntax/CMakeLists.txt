find_package(antlr4-runtime REQUIRED)
find_program(ANTLR4 antlr4 REQUIRED)

set(grammar ${PROJECT_SOURCE_DIR}/grammar/Cleave.g4)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/CleaveLexer.cpp ${generated}/CleaveParser.cpp DEPENDS ${grammar} VERBATIM
  COMMAND ${ANTLR4} -Dlanguage=Cpp -encoding UTF-8 -no-visitor -no-listener -Werror -package cleave_grammar
          -Xexact-output-dir -o ${generated} ${grammar})
add_library(cleave_grammar STATIC ${generated}/CleaveLexer.cpp ${generated}/CleaveParser.cpp)
target_include_directories(cleave_grammar SYSTEM PUBLIC ${generated} ${ANTLR4_INCLUDE_DIR})
target_link_libraries(cleave_grammar PUBLIC antlr4_shared)
# ANTLR 4.7 writes u8"" literals into std::string.
target_compile_options(cleave_grammar PRIVATE -fno-char8_t -w -O1)

cleave_library(syntax SOURCES build_tree.cpp diagnostics.cpp parse.cpp source.cpp PRIVATE cleave_files cleave_grammar fmt::fmt)
target_compile_options(cleave_syntax PRIVATE -O1)
