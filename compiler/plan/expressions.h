/// \file
/// Expressions to IR. Functions are expanded in place.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plan/map_access.h"
#include "plan/row.h"

namespace cleave::plan {

/// An orbit whose darts are already listed, so that a reduction over it need not walk it again.
struct KnownOrbit {
  ir::Value member;  // recognised by identity
  Orbit type;
  std::function<void(const std::string& name, const ir::BodyOf& body)> for_each;
};

class Evaluator {
 public:
  Evaluator(const MapAccess& map, const check::Callable& owner, std::vector<Parts> known_locals);

  /// A dart comes as its index.
  Parts value(const check::Expr& expr);
  ir::Value condition(const check::Expr& expr) { return value(expr)[0]; }
  /// As a script holds it: a dart comes as its handle, which may be stale.
  Parts held(const check::Expr& expr);
  void for_each(const check::Expr& range, const std::string& name, const ir::BodyOf& body);

  /// Evaluates the values now. The result emits the code that hands them to the caller.
  ir::Body yield(const std::vector<check::Expr>& values);

  std::vector<Parts> locals;
  Row* row = nullptr;  // in the loop of an interaction, which evaluates each `let` once
  std::vector<ir::Value> nodes;
  std::vector<KnownOrbit> known_orbits;
  bool in_script = false;  // where an operand may be followed by another that changes the map

 private:
  Parts lower(const check::Expr& expr);
  std::vector<Parts> operands(const check::Expr& expr);
  Parts logical(const check::Expr& expr);
  Parts conditional(const check::Expr& expr);
  Parts same(const check::Expr& expr);
  Parts alike(const check::Expr& expr);
  Parts reduce(const check::Expr& expr);
  Parts expand(const check::Expr& expr);
  Parts call_kernel(const check::Expr& expr);
  Parts call_operator(const check::Expr& expr);

  const MapAccess& map_;
  ir::Builder& code_;
  const check::Callable* owner_;
  int open_loops_ = 0;
  int open_functions_ = 0;
};

}  // namespace cleave::plan
