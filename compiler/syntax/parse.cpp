#include "syntax/parse.h"

#include <algorithm>
#include <array>
#include <map>

#include "CleaveLexer.h"
#include "syntax/build_tree.h"
#include "system/text_file.h"

namespace cleave::syntax {
namespace {

using antlr4::Token;
using Parser = cleave_grammar::CleaveParser;

constexpr std::size_t largest_source = 4 << 20;  // bytes; far beyond any module written by hand
constexpr std::size_t most_syntax_errors = 20;   // each one costs another run of the parser

// Both guard the stack. A bracket costs the parser several rules, and an operator at least one.
constexpr std::size_t deepest_brackets = deepest_nesting / 4;
constexpr std::size_t deepest_parser_rules = deepest_nesting * 2;

/// The text as ANTLR may safely see it. Comments can hold any bytes; elsewhere they must be UTF-8.
std::optional<std::string> readable_text(const Source& source, Diagnostics& diagnostics) {
  if (source.text.size() > largest_source) {
    diagnostics.error(Diag::TooLarge, {&source}, "the file is larger than 4 MB", "is this a .clv file?");
    return std::nullopt;
  }

  std::string text;
  Span at{&source};
  bool in_comment = false;
  bool in_string = false;
  for (std::string_view rest = source.text; !rest.empty(); ++at.column) {
    const std::size_t size = system::character_size(rest);
    in_comment = in_comment || (!in_string && rest.starts_with("//"));
    in_string = in_string != (rest[0] == '"');

    if ((size == 0 || rest[0] == '\0') && !in_comment) {
      diagnostics.error(Diag::InvalidText, at,
                        size == 0 ? "this byte is not valid UTF-8" : "this is a NUL byte, not text",
                        "save the file as UTF-8 text");
      return std::nullopt;
    }

    if (rest[0] == '\n') {
      at = {&source, at.line + 1, 0};
      in_comment = false;
      in_string = false;
    }

    // One character stands for one, so that columns stay right.
    text += size == 0 || (in_comment && size > 1) ? "?" : rest.substr(0, size);
    rest.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return text;
}

/// Prediction looks ahead through brackets before any rule is entered, so their depth is bounded first.
void limit_brackets(const std::vector<Token*>& tokens) {
  std::size_t depth = 0;
  for (const Token* token : tokens) {
    const std::string text = token->getText();
    if (text == "(" || text == "{") ++depth;
    if (depth > deepest_brackets) throw TooDeep(token);
    if ((text == ")" || text == "}") && depth > 0) --depth;
  }
}

class BoundedParser : public Parser {
 public:
  using CleaveParser::CleaveParser;
  void enterRule(antlr4::ParserRuleContext* context, std::size_t state, std::size_t rule) override {
    limit();
    Parser::enterRule(context, state, rule);
  }
  void enterRecursionRule(antlr4::ParserRuleContext* context, std::size_t state, std::size_t rule,
                          int precedence) override {
    limit();
    Parser::enterRecursionRule(context, state, rule, precedence);
  }
  using Parser::enterRecursionRule;

 private:
  void limit() {
    if (_ctx != nullptr && std::cmp_greater(_ctx->depth(), deepest_parser_rules)) throw TooDeep(getCurrentToken());
  }
};

struct SyntaxError : std::exception {
  Token* token = nullptr;
  std::vector<std::string> expected;
  std::vector<std::string> rules;  // innermost first
};

/// Gives up on a declaration at its first error: repairs in place only breed more errors.
class StopAtError : public antlr4::DefaultErrorStrategy {
 public:
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& error) override {
    stop(*parser, error.getOffendingToken());
  }
  Token* recoverInline(antlr4::Parser* parser) override { stop(*parser, parser->getCurrentToken()); }
  void sync(antlr4::Parser* /*parser*/) override {}

 private:
  [[noreturn]] static void stop(antlr4::Parser& parser, Token* token) {
    SyntaxError error;
    error.token = token;
    error.rules = parser.getRuleInvocationStack();
    if (token == parser.getCurrentToken()) {
      for (const auto type : parser.getExpectedTokens().toList()) {
        error.expected.push_back(parser.getVocabulary().getDisplayName(type));
      }
    }
    throw SyntaxError(error);
  }
};

const std::map<std::string, std::string>& forms() {
  static const std::map<std::string, std::string> all{
      {"import", "write: import surface, or import \"file.clv\""},
      {"enum", "write: enum Name { first, second }"},
      {"const", "write: const name = value"},
      {"embedding", "write: embedding position: vec3 on vertex"},
      {"derived", "write: derived mass: real on vertex v = formula"},
      {"fn", "write: fn name(x: real) -> real = value"},
      {"kernel", "write: kernel name(x: real) -> real"},
      {"rule", "a rule is: rule name { match ... replace ... when ... set ... }"},
      {"script", "a script is: script name(x: real) { statements }"},
      {"parameters", "parameters are: (name: type, other: type = default)"},
      {"slots", "an orbit is a list such as <0,1,3>, <0,_,3> or <>"},
      {"pattern", "a pattern is `nothing`, cells such as tet(a, b, c, d), or chains such as hook a<0,1> -3- b<0,1>"},
      {"simplex", "a cell is tri(a, b, c) or tet(a, b, c, d), and may be named: tet(a, b, c, d) as t"},
      {"around", "write: match around edge(a, b): tet(a, b, m, n)"},
      {"inverse", "write: rule name = inverse other"},
      {"into", "write: rule name = other into embedding, or rule name = inverse other"},
      {"setting", "write: set node.embedding = value"},
      {"expr", "check the brackets and operators of this expression"},
      {"statement", "a statement is a call, a sweep, an assignment, let, var, if, while, for or return"},
  };
  return all;
}

bool starts_declaration(const Token& token) {
  constexpr std::array keywords{"import", "enum", "const", "embedding", "derived", "fn", "kernel", "rule", "script"};
  return std::ranges::find(keywords, token.getText()) != keywords.end();
}

std::string describe_expected(const std::vector<std::string>& expected) {
  const std::map<std::string, std::string> plain{
      {"NAME", "a name"}, {"INT", "a number"}, {"STRING", "a string"}, {"EOF", "the end"}};
  constexpr std::size_t most_listed = 4;  // a longer list says less than the hint does
  if (expected.empty() || expected.size() > most_listed) return "did not expect ";

  std::string text = "expected ";
  for (std::size_t k = 0; k < expected.size(); ++k) {
    text += (k > 0 ? " or " : "") + (plain.contains(expected[k]) ? plain.at(expected[k]) : expected[k]);
  }
  return text + ", found ";
}

/// The form of the innermost construct that the error is in, or that it follows.
std::string hint_for(const std::vector<Token*>& tokens, const SyntaxError& error) {
  // Habits from other languages come first.
  const std::string text = error.token->getText();
  if (text == "&" || text == "|" || text == "!") return "logic is written and, or, not";
  const std::size_t index = error.token->getTokenIndex();
  if (text == "," && index > 0 && tokens[index - 1]->getType() == Parser::INT &&
      tokens[index + 1]->getType() == Parser::INT) {
    return "is that a decimal comma? Numbers take a decimal point";
  }
  if (text == ";") return "nothing is needed between declarations, clauses or statements";

  for (const std::string& rule : error.rules) {
    if (forms().contains(rule)) return forms().at(rule);
  }
  for (std::size_t k = error.token->getTokenIndex(); k-- > 0;) {
    if (starts_declaration(*tokens[k])) return forms().at(tokens[k]->getText());
  }
  return "a module is `dimension 2` or `dimension 3`, then embeddings, functions, rules and scripts";
}

void report(const Source& source, const std::vector<Token*>& tokens, const SyntaxError& error,
            Diagnostics& diagnostics) {
  const bool at_end = error.token->getType() == Token::EOF;
  Span span = span_of(source, *error.token);
  // The end of the file cannot be shown, so point just past the last token.
  if (at_end && tokens.size() > 1) {
    span = span_of(source, *tokens[tokens.size() - 2]);
    span.column += span.length;
    span.length = 1;
  }

  constexpr std::size_t longest_quote = 60;  // bytes; a string can be any length
  const std::string text = error.token->getText().substr(0, longest_quote);
  const bool printable = static_cast<unsigned char>(text[0]) >= ' ';
  const std::string found = printable ? "'" + text + "'" : "a control character";
  diagnostics.error(Diag::Syntax, span, describe_expected(error.expected) + (at_end ? "the end of the file" : found),
                    hint_for(tokens, error));
}

/// Reports an error, and the first in each later declaration.
void report_all(const Source& source, antlr4::CommonTokenStream& stream, Parser& parser, SyntaxError error,
                Diagnostics& diagnostics) {
  const std::vector<Token*> tokens = stream.getTokens();
  std::size_t next = 0;
  for (std::size_t count = 0; count < most_syntax_errors; ++count) {
    report(source, tokens, error, diagnostics);
    next = std::max(next, error.token->getTokenIndex());

    // Parse each later declaration by itself, until one fails.
    try {
      for (; next < tokens.size(); ++next) {
        if (!starts_declaration(*tokens[next])) continue;
        parser.setContext(nullptr);
        parser.setState(antlr4::atn::ATNState::INVALID_STATE_NUMBER);
        stream.seek(next);
        parser.loneDeclaration();

        // A declaration may also stop short, before something that cannot follow it.
        Token* after = stream.LT(1);
        if (after->getType() == Token::EOF || after->getType() == Parser::DIMENSION || after->getText() == "}" ||
            starts_declaration(*after))
          continue;
        SyntaxError trailing;
        trailing.token = after;
        throw SyntaxError(trailing);
      }
      return;
    } catch (const SyntaxError& later) {
      error = later;
      ++next;
    }
  }
}

}  // namespace

std::optional<File> parse(const Source& source, Diagnostics& diagnostics) {
  const std::optional<std::string> text = readable_text(source, diagnostics);
  if (!text) return std::nullopt;

  antlr4::ANTLRInputStream input(*text);
  cleave_grammar::CleaveLexer lexer(&input);
  antlr4::CommonTokenStream stream(&lexer);
  stream.fill();

  BoundedParser parser(&stream);
  parser.removeErrorListeners();
  parser.setErrorHandler(std::make_shared<StopAtError>());
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(antlr4::atn::PredictionMode::SLL);

  try {
    limit_brackets(stream.getTokens());
    try {
      return build_tree(source, *parser.module());
    } catch (const SyntaxError& error) {
      report_all(source, stream, parser, error, diagnostics);
    }
  } catch (const WrongWord& error) {
    diagnostics.error(Diag::Syntax, span_of(source, *error.token),
                      "expected '" + error.expected + "', found '" + error.token->getText() + "'",
                      forms().at(forms().contains(error.expected) ? error.expected : "rule"));
  } catch (const TooDeep& error) {
    diagnostics.error(Diag::TooDeep, span_of(source, *error.token), "this is nested too deeply",
                      "the limits are 64 brackets and 256 operators deep: name some parts with let or fn");
  }
  return std::nullopt;
}

}  // namespace cleave::syntax
