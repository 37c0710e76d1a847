/// \file
/// A checked module in one dimension: names are resolved to positions, and every expression has a type.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cleave/gmap.h"
#include "syntax/source.h"

namespace cleave::check {

using syntax::Span;

struct Type {
  /// The first seven are ValueType's. `Error` has been reported, and fits anything.
  enum class Kind { Bool, Int, Real, Vec3, Mat3, Dart, Vec2, Enumeration, Worklist, Nothing, Error };
  Kind kind = Kind::Error;
  int enumeration = 0;

  bool is(Kind other) const { return kind == other; }
  ValueType stored() const { return kind > Kind::Vec2 ? ValueType::Int : static_cast<ValueType>(kind); }
  bool operator==(const Type&) const = default;
};

enum class Op {
  Constant,  // `integer` or `real`
  Local,     // locals[index]
  Node,      // the dart of nodes[index]
  Let,       // the last operand, after the others
  Bind,      // locals[index] = operands[0]
  Link,      // operands[0] @ index
  Free,      // operands[0] is index-free
  Read,      // embeddings[index] at operands[0]
  Same,      // both operands are in one `inner` orbit
  Alike,     // the operands' `inner` orbits agree in every embedding
  Forward,   // operands[0] starts its edge, as its face is wound
  Normal,    // of a face; operands[0] is the sum of `position` over it, which stands for all that is read
  Seam,      // what link `index` of operands[0] crosses has a tag, or is a seam in values on corners
  Exists,    // a dart as a condition
  Builtin,   // `name`: an operator or a function of builtins.cpp
  And,
  Or,
  Conditional,
  Reduce,    // `name` of operands[0], for locals[index] in operands[1], if operands[2]
  Function,  // functions[index]; constants are functions too
  Kernel,    // kernels[index]
  Rule,      // rules[index]: hooks, then arguments
  Sweep,     // rules[index]
  Script,    // scripts[index]
  Push,      // onto the work list operands[0]
  Watch,     // the work list operands[0] gets every cell that a rule makes
  // Ranges:
  Cells,     // each `inner` orbit that meets the `outer` orbit of operands[0]
  AllCells,  // each `inner` orbit
  Integers,  // operands[0] .. operands[1]
};

struct Expr {
  Op op = Op::Constant;
  Type type;
  Span span;
  std::vector<Expr> operands;
  int index = 0;
  std::string name;
  Orbit outer, inner;
  std::int64_t integer = 0;
  double real = 0;
};

/// Whether two expressions are written alike.
bool same_expression(const Expr& a, const Expr& b);
bool uses_local(const Expr& expr, int local);

struct Local {
  std::string name;
  Type type;
  std::optional<Expr> default_value;  // of a parameter
};

/// What functions, kernels, rules and scripts have in common.
struct Callable {
  std::string name, documentation;
  Span span;
  std::vector<Local> locals;  // the parameters come first
  std::size_t parameter_count = 0;
  Type result{Type::Kind::Nothing};
  bool exported = false;
};

struct Function : Callable {
  Expr body;
};

struct Statement {
  enum class Kind { Declare, Worklist, Assign, If, While, For, Break, Continue, Return, Fail, Evaluate };
  Kind kind = Kind::Evaluate;
  Span span;
  int local = 0;
  std::optional<Expr> value;
  std::vector<Statement> body, otherwise;
  std::string message;
  std::vector<Expr> shown;  // one for each {} of the message
};

struct Script : Callable {
  std::vector<Statement> body;
};

inline constexpr int hole = -1;
inline constexpr int no_node = -1;

using VertexNames = std::vector<std::string>;

/// One node's links on one side of a rule.
struct Links {
  std::vector<int> slots;                                       // a dimension or `hole` for each of the hook's
  std::array<int, 4> arcs{no_node, no_node, no_node, no_node};  // the neighbour in each dimension
  Span span;
  VertexNames flag;  // in cell notation: the dart's vertex, then what its edge, face and volume add

  /// The position of a dimension in `slots`, or `hole`.
  int slot_of(int dimension) const;
  bool mentions(int dimension) const { return arcs[dimension] != no_node || slot_of(dimension) != hole; }
  bool same_as(const Links& other, int dimension) const {
    return arcs[dimension] == other.arcs[dimension] && slot_of(dimension) == other.slot_of(dimension);
  }
};

/// The nodes of the left side come first, in their order there.
struct Node {
  std::string name;
  std::optional<Links> left, right;

  bool kept() const { return left && right; }
  /// Created, deleted, or kept with other links.
  bool rewritten() const { return !kept() || left->slots != right->slots || left->arcs != right->arcs; }
};
using Side = std::optional<Links> Node::*;

struct Setting {
  int node = 0;
  int embedding = 0;
  bool adds = false;
  Expr value;
  Span span;
  bool derived = false;  // by the compiler, for an inverse
};

/// A guard, which sees the left side, or a postcondition, which sees the right.
struct Condition {
  Expr test;
  bool everywhere = false;    // at each dart of the hook's orbit, not just the given one
  std::vector<Expr> earlier;  // of a postcondition: Binds that are evaluated before the rewrite
  bool derived = false;
};

/// What a name of cell notation stands for: the dart that a path of links reaches from a node.
struct Place {
  int node = 0;
  std::vector<int> path;
  VertexNames vertices;  // of the simplex that it names
};

/// One side of a rule in cell notation.
struct CellSide {
  std::vector<Place> cells;  // as written; the first is the hook
  std::vector<VertexNames> boundary;
  std::map<std::string, Place> names;  // vertices and labels
};

struct CellForm {
  CellSide left, right;
  VertexNames repeated;  // the vertices that differ from one repetition of an `around` to the next
};

/// How well a rule and then its inverse give back an embedding. `Assumed` rests on the author's `set`.
enum class Certainty { Exact, Rounded, Assumed, Lost };

struct Verdict {
  std::string embedding;
  Certainty certainty = Certainty::Exact;
  std::string cause;   // unless exact: what the rule does to it
  int node = no_node;  // and where, among the nodes of the inverse
};

struct Rule : Callable {
  std::vector<Node> nodes;
  std::vector<int> hooks;
  std::size_t rank = 0;  // the length of every orbit list
  std::vector<Condition> guards, postconditions;
  std::vector<Setting> settings;
  std::vector<Expr> yields;
  std::optional<Orbit> each;  // of an interaction: it applies once in each such orbit
  int returned = no_node;
  std::vector<int> embeddings;  // those that its file can see

  std::optional<CellForm> cells;  // if it was lowered from cell notation; its vertices must then be distinct
  std::vector<std::pair<int, int>> commuting;  // slots whose links must commute on the hook's orbit
  std::optional<int> inverse_of;
  std::vector<int> ignored;  // embeddings on which an inverse inherits no condition

  std::vector<Verdict> proof;  // of an inverse

  bool rewrites() const;
  /// The first hook's dimensions.
  Orbit hook_orbit() const;
  bool is_one_piece(std::uint32_t slots) const { return slots == (1U << rank) - 1; }
  const CellSide& cell_side(Side side) const { return side == &Node::left ? cells->left : cells->right; }
};

struct EmbeddingInfo {
  std::string name;
  Span span;
  Type type;
  Orbit orbit;
  std::optional<Split> split;
  std::optional<Merge> merge;
  std::optional<Fill> fill;
  std::optional<Expr> default_value;
  std::optional<int> formula;  // the function of a derived embedding
  bool is_lossy = false;       // `undo lossy`: imported inverses need not restore it
};

struct Enumeration {
  std::string name;
  std::vector<std::string> members;
};

struct Module {
  std::string name;
  int dimension = 2;
  std::vector<Enumeration> enumerations;
  std::vector<EmbeddingInfo> embeddings;
  std::vector<Function> functions;
  std::vector<Callable> kernels;
  std::vector<Rule> rules;
  std::vector<Script> scripts;
  std::vector<int> derived;  // embeddings, each after those that it reads

  std::string type_name(Type type) const;
};

/// "vertex" where the orbit has a name, else "<0,2>".
std::string orbit_name(Orbit orbit, int dimension);
std::optional<Orbit> named_orbit(std::string_view name, int dimension);
std::vector<std::string> orbit_names();

/// "vertex 'a'", "edge (a, b)", "face (a, b, c)" or "tet (a, b, c, d)"; in dimension 2 a face is "tri (a, b, c)".
std::string describe_simplex(const VertexNames& vertices, int dimension);
/// An orbit in the author's terms: a simplex, or else "vertex at node 'a'".
std::string describe_orbit(const Rule& rule, Side side, int node, Orbit orbit, int dimension);

}  // namespace cleave::check
