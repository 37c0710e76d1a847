/// \file
/// An inverse applies at its hook, and also at the dart that its forward rule returns. That dart is mostly another one
/// of the match, from which a fixed path of links leads to the hook.
///
/// One dart can fit both ways, for two different matches. It is then taken for the hook, unless it is the dart that the
/// forward rule returned last. So a call at the hook undoes what it names, and so does a call right after the rule.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// The function that applies a rule at exactly its hooks. Sweeps call this, since they try every dart anyway.
std::string name_at_hooks(const Layout& layout, int rule);

class ReturnedDarts {
 public:
  explicit ReturnedDarts(Layout& layout) : layout_(layout) {}

  /// The rule's function. For such an inverse or forward rule it is renamed, and followed by one that takes its place.
  std::vector<ir::Function> wrap(int rule, ir::Function at_hooks);

 private:
  std::uint32_t buffer_of(int forward);

  Layout& layout_;
  std::map<int, std::uint32_t> buffers_;  // by forward rule; each holds the handle that it returned last
};

}  // namespace cleave::plan
