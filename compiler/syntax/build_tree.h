/// \file
/// From ANTLR's parse tree to ours.
#pragma once

#include <exception>

#include "CleaveParser.h"
#include "syntax/tree.h"

namespace cleave::syntax {

/// Every later pass recurses over the tree, so its depth is bounded here.
inline constexpr std::size_t deepest_nesting = 256;

struct TooDeep : std::exception {
  explicit TooDeep(const antlr4::Token* at) : token(at) {}
  const antlr4::Token* token;
};

/// Words that are keywords in one place only are names to the grammar.
struct WrongWord : std::exception {
  WrongWord(const antlr4::Token* at, std::string keyword) : token(at), expected(std::move(keyword)) {}
  const antlr4::Token* token;
  std::string expected;
};

Span span_of(const Source& source, const antlr4::Token& token);

/// Throws TooDeep and WrongWord.
File build_tree(const Source& source, cleave_grammar::CleaveParser::ModuleContext& module);

}  // namespace cleave::syntax
