/// \file
/// The one intermediate form: structured statements over typed scalars and pointers, with C's meaning.
/// It knows nothing of rules, darts or vectors, so a back end only spells it out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace cleave::ir {

/// The last five are the structs of cleave/abi.h, which occur only behind pointers.
enum class Scalar { Void, Bool, Char, U8, U16, U32, I64, F64, Context, Darts, Cells, Values, Buffer };

struct Type {
  Scalar scalar = Scalar::Void;
  int indirection = 0;
  bool read_only = false;

  constexpr Type pointer() const { return {scalar, indirection + 1, read_only}; }
  constexpr Type pointee() const { return {scalar, indirection - 1, read_only && indirection > 1}; }
  bool operator==(const Type&) const = default;
};

inline constexpr Type nothing{Scalar::Void}, boolean{Scalar::Bool}, u8{Scalar::U8}, u16{Scalar::U16}, u32{Scalar::U32},
    i64{Scalar::I64}, f64{Scalar::F64}, context_pointer{Scalar::Context, 1};

enum class Op {
  Constant,  // `integer` or `real`
  String,    // `name`
  // Places: reading one loads it.
  Variable,  // `name`, unique in its function
  Element,   // operands[0][operands[1]]
  Field,     // `name`, `integer` bytes into the struct at operands[0]
  Address,   // of an Element
  Prefetch,  // hints that the memory at an address will soon be written
  Call,      // `name`: a routine or a function of the program
  Select,    // evaluates all three operands
  Convert,   // between numbers, by value
  Bits,      // between i64 and f64
  Not,
  Negate,
  Sqrt,
  Abs,
  Floor,
  // Two operands of one type. The compiler's own i64 arithmetic never overflows; a user's goes through Wrap.
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  WrapAdd,
  WrapSubtract,
  WrapMultiply,
  And,
  Or,
  Xor,
  ShiftLeft,
  ShiftRight,
  Equal,
  NotEqual,
  Less,
  LessEqual,
};

struct Node;
/// An expression tree. It is evaluated where a statement uses it, not where it was built.
using Value = std::shared_ptr<const Node>;

struct Node {
  Op op = Op::Constant;
  Type type;
  std::vector<Value> operands;
  std::string name;
  std::int64_t integer = 0;
  double real = 0;
  bool is_mutable = false;  // of a variable
};

struct Statement {
  enum class Kind {
    Comment,   // text
    Declare,   // target = value
    Array,     // target points to `value` (a constant) new elements
    Assign,    // target = value
    Evaluate,  // value
    If,        // value, body, otherwise
    While,     // value, body
    For,       // for (target = value; target < end; ++target) body; `end` is read each time
    Break,
    Continue,
    Return,  // value, which may be null
  };
  Kind kind = Kind::Comment;
  Value target, value, end;
  std::vector<Statement> body, otherwise;
  std::string text;
};

struct Function {
  std::string name, comment;
  Type result;
  std::vector<Value> parameters;
  std::vector<Statement> body;
};

struct Program {
  std::string name;  // exported as cleave_module_<name>
  std::string manifest;
  std::vector<Function> functions;
  std::vector<std::string> entries;
};

/// A function of cleave/abi.h.
struct Routine {
  std::string name;
  Type result;
  std::vector<Type> parameters;
  void (*address)() = nullptr;
  bool never_returns = false;

  /// The mathematical ones, whose result depends on their arguments alone.
  bool is_pure() const { return result == f64; }
};
const std::vector<Routine>& routines();
const Routine* find_routine(const std::string& name);

}  // namespace cleave::ir
