/// \file
/// The syntax tree of a .clv file: what was written and where, with nothing resolved.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "syntax/source.h"

namespace cleave::syntax {

/// A name, or a dimension as written: a number, `top` or `_`.
struct Word {
  std::string text;
  Span span;
};

/// `<0,_,3>`. Both `vertex` and `<vertex>` have that name as their one slot.
struct OrbitList {
  std::vector<Word> slots;
  Span span;
};

struct Expr {
  enum class Kind {
    Int,            // text
    Real,           // text
    Name,           // text; also true, false, pi, dimension and named orbits
    Orbit,          // operands: a Name for each slot
    Link,           // operands[0] @ text
    Member,         // operands[0] . text
    Unary,          // text is "-" or "not"
    Binary,         // operands[0] text operands[1]
    Conditional,    // if operands[0] then operands[1] else operands[2]
    Call,           // text(operands...)
    Sweep,          // sweep text(operands...)
    Range,          // operands[0] .. operands[1]
    Comprehension,  // operands[0] for text in operands[1] if operands[2]; an absent part is Absent
    Absent,
  };
  Kind kind = Kind::Absent;
  std::string text;
  std::vector<Expr> operands;
  Span span;
};

struct Statement {
  enum class Kind { Let, Var, Worklist, Assign, If, While, For, Break, Continue, Return, Fail, Evaluate };
  Kind kind = Kind::Evaluate;
  Word name;   // the variable, the message of `fail`, or else the first word
  Expr value;  // the value, condition or range; `x += e` is held as `x = x + e`; for `fail`, its operands count
  std::vector<Statement> body, otherwise;
};

struct Mention {
  Word name;
  bool hook = false;
  std::optional<OrbitList> orbit;
};

/// nodes[k] -arcs[k]- nodes[k + 1]
struct Chain {
  std::vector<Mention> nodes;
  std::vector<Word> arcs;
};

/// `tet(a, b, c, d) as t`, `boundary(a, b, c)`, `edge(a, b)`
struct Simplex {
  Word shape;
  std::vector<Word> vertices;
  std::optional<Word> label;
  Span span;
};

/// Chains, or simplices, or neither for `nothing`.
struct Pattern {
  std::vector<Chain> chains;
  std::vector<Simplex> simplices;
  std::optional<Simplex> around;
  Span span;
};

struct Clause {
  enum class Kind { Let, When, Ensure, Set, Add, Yield, Return };
  Kind kind = Kind::Let;
  Word name;  // the variable or node
  Word embedding;
  Expr value;
};

struct Parameter {
  Word name, type;
  Expr default_value;
};

/// `split share`, `default 0`
struct Policy {
  Word clause;
  Expr value;
};

/// The fields that a kind does not use are empty.
struct Declaration {
  enum class Kind { Import, ImportFile, Enumeration, Constant, Embedding, Derived, Function, Kernel, Rule, Script };
  Kind kind = Kind::Import;
  Word name;
  std::string documentation;
  std::optional<Word> only_dimension;  // of the enclosing block

  std::optional<Word> type;  // of an embedding, or of the result
  std::vector<Word> members;
  OrbitList orbit;  // of an embedding or an interaction
  bool is_interaction = false;
  std::vector<Policy> policies;
  std::vector<Parameter> parameters;  // a derived embedding has one: its dart
  std::vector<Clause> clauses;        // of a rule; a function's lets
  Expr value;                         // of a constant, a derived embedding or a function
  Pattern left;
  std::optional<Pattern> right;
  std::optional<Word> inverse_of;
  std::optional<std::pair<Word, Word>> redirection;  // a rule, and an embedding
  std::vector<Word> ignored;                         // embeddings
  std::vector<Statement> body;
};

struct File {
  const Source* source = nullptr;
  std::vector<Word> dimensions;
  std::vector<Declaration> declarations;
};

}  // namespace cleave::syntax
