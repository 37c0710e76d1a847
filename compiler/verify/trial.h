/// \file
/// One application of a rule, with every check on it and on its inverse.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cleave/rules.h"
#include "verify/findings.h"

namespace cleave::verify {

struct Step {
  const Finding* finding = nullptr;
  std::vector<Dart> hooks;
  Rules::Arguments arguments;
};

struct Outcome {
  enum class Kind { NoMatch, RolledBack, Applied, Declined, Undone, Failed };
  Kind kind = Kind::NoMatch;
  std::string fault;
  std::vector<Dart> undo_hooks;  // if it was the way back that failed
};

/// A module compiled so that each rule returns the darts at which to undo it. An inverse applies only at its hooks.
class Bench {
 public:
  Bench(check::Module module, const std::vector<Finding>& findings, const MapShape& shape, bool allow_rollbacks);

  const check::Module& module() const { return module_; }
  const Operator& rule(int index) const;
  Rules bind(GMap& map) const;

  /// Leaves the map as the rule leaves it.
  Outcome attempt(const Step& step, GMap& map) const;
  /// Those of the step that the undoing rule takes too, or else their defaults.
  std::optional<Rules::Arguments> undo_arguments(const Step& step) const;

 private:
  /// Of a rule that applied.
  std::optional<std::string> fault_in(const Finding& finding, const GMap& before, const GMap& after) const;
  Outcome go_back(const Step& step, const GMap& before, GMap after, std::vector<Dart> hooks) const;

  check::Module module_;
  bool allow_rollbacks_;
  std::map<const Finding*, std::vector<int>> finders_;  // a copy of the rule for each hook of its undoing rule
  std::optional<CompiledModule> code_;
};

}  // namespace cleave::verify
