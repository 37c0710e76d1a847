#include "backend/cpp.h"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <sstream>

namespace cleave::backend {
namespace {

using namespace ir;
using Kind = Statement::Kind;

constexpr std::string_view preamble = R"(#include <cstdint>

#include "cleave/abi.h"

// No fused multiply-add: the results must equal the JIT's bit for bit.
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#pragma clang diagnostic ignored "-Wunused"
#pragma clang diagnostic ignored "-Wunused-parameter"
#pragma clang diagnostic ignored "-Wtautological-compare"
#pragma clang diagnostic ignored "-Winfinite-recursion"
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off")
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif

namespace {

using namespace cleave::abi;
using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

)";

std::string spell(Type type) {
  constexpr std::array names{"void",   "bool",    "char",  "u8",    "u16",    "u32",   "i64",
                             "double", "Context", "Darts", "Cells", "Values", "Buffer"};
  return fmt::format("{}{}{}", type.read_only ? "const " : "", names[static_cast<std::size_t>(type.scalar)],
                     std::string(type.indirection, '*'));
}

/// Whatever a user's text holds, it stays text.
std::string string_literal(std::string_view text, std::string_view between_lines = "") {
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '\n') {
      result += fmt::format(R"(\n"{}")", between_lines);
    } else if (byte < ' ' || byte > '~' || c == '"' || c == '\\' || c == '?') {
      result += fmt::format("\\{:03o}", byte);
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string literal(const Node& node) {
  if (node.type == boolean) return node.integer != 0 ? "true" : "false";

  if (node.type == f64) {
    if (node.real == std::numeric_limits<double>::infinity()) return "__builtin_inf()";
    if (!std::isfinite(node.real))
      return fmt::format("__builtin_bit_cast(double, u64{{{:#x}}})", std::bit_cast<std::uint64_t>(node.real));
    const std::string digits = fmt::format("{}", node.real);
    return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
  }

  // C++ has no literal for the lowest integer, whose negation does not fit.
  if (node.integer == std::numeric_limits<std::int64_t>::min()) return "INT64_MIN";
  constexpr std::int64_t largest_in_decimal = 0xffff;  // larger ones read better in hexadecimal
  if (node.type == u32)
    return node.integer > largest_in_decimal ? fmt::format("{:#x}U", node.integer) : fmt::format("{}U", node.integer);
  return std::to_string(node.integer);
}

/// How tightly an expression binds. Bitwise operators and comparisons never go without brackets.
enum Binding { Loose, Sum, Product, Prefix, Atom };

struct Infix {
  std::string_view symbol;
  Binding binding;
};

const std::map<Op, Infix>& infixes() {
  static const std::map<Op, Infix> all{
      {Op::Add, {"+", Sum}},           {Op::Subtract, {"-", Sum}},      {Op::Multiply, {"*", Product}},
      {Op::Divide, {"/", Product}},    {Op::Remainder, {"%", Product}}, {Op::And, {"&", Loose}},
      {Op::Or, {"|", Loose}},          {Op::Xor, {"^", Loose}},         {Op::ShiftLeft, {"<<", Loose}},
      {Op::ShiftRight, {">>", Loose}}, {Op::Equal, {"==", Loose}},      {Op::NotEqual, {"!=", Loose}},
      {Op::Less, {"<", Loose}},        {Op::LessEqual, {"<=", Loose}}};
  return all;
}

std::string spell(const ir::Value& value, int needed = Loose);

std::string spell_infix(const Node& node, Binding& binding) {
  const Infix& infix = infixes().at(node.op);
  binding = infix.binding;
  const bool is_logical = node.type == boolean && (node.op == Op::And || node.op == Op::Or);
  const bool is_shift = node.op == Op::ShiftLeft || node.op == Op::ShiftRight;

  // Operators associate to the left, so a right operand of the same strength needs brackets.
  const int left = binding == Loose && node.op < Op::Equal && !is_logical ? Prefix : std::max(binding, Sum);
  return fmt::format("{} {}{} {}", spell(node.operands[0], left), infix.symbol, is_logical ? infix.symbol : "",
                     spell(node.operands[1], binding == Loose || is_shift ? left : binding + 1));
}

std::string spell_node(const Node& node, Binding& binding) {
  const auto operand = [&](std::size_t k, int needed = Loose) { return spell(node.operands[k], needed); };
  // Signed overflow is undefined in C++, so these go through unsigned integers.
  const auto wrapping = [&](char symbol) {
    return fmt::format("i64(u64({}) {} u64({}))", operand(0), symbol, operand(1));
  };

  switch (node.op) {
    case Op::Constant: binding = literal(node).starts_with('-') ? Prefix : Atom; return literal(node);
    case Op::String: return string_literal(node.name);
    case Op::Variable: return node.name;
    case Op::Element: return fmt::format("{}[{}]", operand(0, Atom), operand(1));
    case Op::Field:
      if (node.operands[0]->op == Op::Address) return spell(node.operands[0]->operands[0]) + "." + node.name;
      return operand(0, Atom) + "->" + node.name;
    case Op::Address: binding = Prefix; return "&" + operand(0);
    case Op::Call: {
      std::string list;
      for (std::size_t k = 0; k < node.operands.size(); ++k) list += (k > 0 ? ", " : "") + operand(k);
      return fmt::format("{}({})", node.name, list);
    }
    case Op::Select:
      binding = Loose;
      return fmt::format("{} ? {} : {}", operand(0, Sum), operand(1, Sum), operand(2, Sum));
    case Op::Convert: return fmt::format("{}({})", spell(node.type), operand(0));
    case Op::Bits: return fmt::format("__builtin_bit_cast({}, {})", spell(node.type), operand(0));
    case Op::Not: binding = Loose; return "!" + operand(0, Atom);
    case Op::Negate: binding = Prefix; return "-" + operand(0, Atom);
    case Op::Prefetch: return "__builtin_prefetch(" + operand(0) + ", 1)";
    case Op::Sqrt: return "__builtin_sqrt(" + operand(0) + ")";
    case Op::Abs: return "__builtin_fabs(" + operand(0) + ")";
    case Op::Floor: return "__builtin_floor(" + operand(0) + ")";
    case Op::WrapAdd: return wrapping('+');
    case Op::WrapSubtract: return wrapping('-');
    case Op::WrapMultiply: return wrapping('*');
    default: return spell_infix(node, binding);
  }
}

std::string spell(const ir::Value& value, int needed) {
  Binding binding = Atom;
  const std::string text = spell_node(*value, binding);
  return binding < needed ? "(" + text + ")" : text;
}

std::string signature(const Function& function) {
  std::string list;
  for (const ir::Value& parameter : function.parameters)
    list += fmt::format("{}{} {}", list.empty() ? "" : ", ", spell(parameter->type), parameter->name);
  return fmt::format("{} {}({})", spell(function.result), function.name, list);
}

class Printer {
 public:
  void line(const std::string& content) { text += std::string(2 * depth_, ' ') + content + "\n"; }

  void comment(const std::string& content) {
    std::istringstream lines(content);
    for (std::string each; std::getline(lines, each);) {
      std::erase_if(each, [](char c) { return c == '\\' || c == '?' || c < ' '; });  // nothing may continue the line
      line("// " + each);
    }
  }

  void block(const std::string& head, const std::vector<Statement>& body,
             const std::vector<Statement>& otherwise = {}) {
    line(head + " {");
    indented(body);
    if (!otherwise.empty()) line("} else {");
    indented(otherwise);
    line("}");
  }

  std::string text;

 private:
  void indented(const std::vector<Statement>& body) {
    ++depth_;
    for (const Statement& each : body) statement(each);
    --depth_;
  }

  static std::string simple(const Statement& s) {
    switch (s.kind) {
      case Kind::Declare: {
        const Type type = s.target->type;
        const std::string_view fixed = s.target->is_mutable ? "" : "const ";
        const std::string declared =
            type.indirection > 0 ? fmt::format("{} {}", spell(type), fixed) : fmt::format("{}{} ", fixed, spell(type));
        return fmt::format("{}{} = {};", declared, s.target->name, spell(s.value));
      }
      case Kind::Array:
        return fmt::format("{} {}[{}];", spell(s.target->type.pointee()), s.target->name, s.value->integer);
      case Kind::Assign:
        if (s.value->op == Op::Add && s.value->operands[0] == s.target)
          return fmt::format("{} += {};", spell(s.target), spell(s.value->operands[1]));
        return fmt::format("{} = {};", spell(s.target), spell(s.value));
      case Kind::Evaluate: return spell(s.value) + ";";
      case Kind::Break: return "break;";
      case Kind::Continue: return "continue;";
      default: return s.value ? "return " + spell(s.value) + ";" : "return;";
    }
  }

  void statement(const Statement& s) {
    if (s.kind == Kind::Comment) {
      comment(s.text);
    } else if (s.kind == Kind::If && s.otherwise.empty() && s.body.size() == 1 && s.body[0].kind >= Kind::Break) {
      line(fmt::format("if ({}) {}", spell(s.value), simple(s.body[0])));
    } else if (s.kind == Kind::If || s.kind == Kind::While) {
      block(fmt::format("{} ({})", s.kind == Kind::If ? "if" : "while", spell(s.value)), s.body, s.otherwise);
    } else if (s.kind == Kind::For) {
      block(fmt::format("for (i64 {0} = {1}; {0} < {2}; ++{0})", s.target->name, spell(s.value), spell(s.end, Sum)),
            s.body);
    } else {
      line(simple(s));
    }
  }

  std::size_t depth_ = 0;
};

}  // namespace

std::string to_cpp(const Program& program) {
  Printer printer;
  printer.comment(
      fmt::format("Generated by Cleave from module '{0}'. Edit the module, not this file. To use it:\n"
                  "  extern \"C\" const cleave::abi::Module cleave_module_{0};\n"
                  "  cleave::Rules rules(cleave::CompiledModule(cleave_module_{0}), map);",
                  program.name));
  printer.text += preamble;

  // Scripts can call each other in any order, so they are declared first.
  for (const Function& function : program.functions) {
    if (function.name.starts_with("script_")) printer.line(signature(function) + ";");
  }

  for (const Function& function : program.functions) {
    printer.line("");
    printer.comment(function.comment);
    printer.block(signature(function), function.body);
  }

  printer.text += fmt::format(
      "\nconst Entry entries[] = {{\n  {},\n}};\n\nconst char manifest[] =\n  {};\n\n}}  // namespace\n\n"
      "extern \"C\" const Module cleave_module_{} = {{manifest, entries}};\n",
      fmt::join(program.entries, ",\n  "), string_literal(program.manifest, "\n  "), program.name);
  return printer.text;
}

}  // namespace cleave::backend
