/// \file
/// The one intermediate form: structured statements over typed scalars and pointers, with C's meaning.
/// It knows nothing of rules, darts or vectors, so a back end only spells it out. values.h builds its expressions,
/// and builder.h its statements. The back ends rely on the order of each enumeration here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace cleave::ir {

/// The last five are the structs of cleave/abi.h, which occur only behind pointers.
enum class Scalar { Void, Bool, Char, U8, U16, U32, I64, F64, Context, Darts, Cells, Values, Buffer };

/// A scalar, or a pointer that leads to one.
struct Type {
  Scalar scalar = Scalar::Void;
  int indirection = 0;     // the number of stars
  bool read_only = false;  // the scalar that it leads to is const

  constexpr Type pointer() const { return {scalar, indirection + 1, read_only}; }
  constexpr Type pointee() const { return {scalar, indirection - 1, read_only && indirection > 1}; }
  bool operator==(const Type&) const = default;
};

inline constexpr Type nothing{Scalar::Void};
inline constexpr Type boolean{Scalar::Bool};
inline constexpr Type u8{Scalar::U8};
inline constexpr Type u16{Scalar::U16};
inline constexpr Type u32{Scalar::U32};
inline constexpr Type i64{Scalar::I64};
inline constexpr Type f64{Scalar::F64};
inline constexpr Type context_pointer{Scalar::Context, 1};

/// What a Node does. A word in backquotes is a member of the node.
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
  Select,    // operands[0] ? operands[1] : operands[2], but it may evaluate all three

  // One operand.
  Convert,  // between numbers, by value
  Bits,     // between i64 and f64, bit for bit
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
  And,  // this and the next are bitwise, or logical on bools
  Or,
  Xor,
  ShiftLeft,
  ShiftRight,

  // The same, but the result is a bool.
  Equal,
  NotEqual,
  Less,
  LessEqual,
};

struct Node;
/// An expression tree. It is evaluated where a statement uses it, not where it was built. So one that
/// is used twice is evaluated twice, and sees whatever was stored in between; Builder::let evaluates it once.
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

  // Each kind uses the members that it names above.
  Kind kind = Kind::Comment;
  Value target;
  Value value;
  Value end;
  std::vector<Statement> body;
  std::vector<Statement> otherwise;
  std::string text;
};

struct Function {
  std::string name;
  std::string comment;
  Type result;
  std::vector<Value> parameters;  // variables
  std::vector<Statement> body;
};

/// One module, for one shape of map.
struct Program {
  std::string name;                  // exported as cleave_module_<name>
  std::string manifest;              // the text of gmap/manifest.h
  std::vector<Function> functions;   // each before its callers, unless it is a script's
  std::vector<std::string> entries;  // the names of those that the runtime calls, by number
};

/// A function of cleave/abi.h, which generated code may call.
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
/// Null if there is none of this name.
const Routine* find_routine(const std::string& name);

}  // namespace cleave::ir
