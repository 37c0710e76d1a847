set(grammar ${PROJECT_SOURCE_DIR}/grammar/Cleave.g4)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/CleaveLexer.cpp ${generated}/CleaveParser.cpp DEPENDS ${grammar} VERBATIM
  COMMAND ${CLEAVE_ANTLR_COMMAND} -Dlanguage=Cpp -encoding UTF-8 -no-visitor -no-listener -Werror -package cleave_grammar
          -Xexact-output-dir -o ${generated} ${grammar})
add_library(cleave_grammar STATIC ${generated}/CleaveLexer.cpp ${generated}/CleaveParser.cpp)
set_target_properties(cleave_grammar PROPERTIES EXPORT_NAME grammar)
target_include_directories(cleave_grammar SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}> $<BUILD_INTERFACE:${ANTLR4_INCLUDE_DIR}>)
target_link_libraries(cleave_grammar PUBLIC ${CLEAVE_ANTLR_LIBRARY})
# ANTLR 4.7 writes u8"" literals into std::string.
target_compile_options(cleave_grammar PRIVATE -fno-char8_t -w -O1)
cleave_join_sources(cleave_grammar)

cleave_library(syntax COLD SOURCES build_tree.cpp diagnostics.cpp parse.cpp source.cpp
  PRIVATE cleave_system cleave_grammar fmt::fmt)
