#include "plan/directions.h"

namespace cleave::plan {

using namespace ir;

Directions::Directions(const Match& match)
    : match_(match), orientation_(check::derive_orientation(match.map.layout.module, match.rule)) {}

/// Those that no store uses go as dead code.
///
///     same     = marks[source] & forward | rewritten                    for each source
///     opposite = same ^ forward
void Directions::load(const Value& position) {
  Builder& code = match_.map.code;

  marks_.clear();
  for (const int node : right_nodes(match_.rule)) {
    const int source = orientation_.directions[node].source;
    if (marks_.contains({source, false})) continue;

    Value direction = constant(u8, abi::mark_forward);
    if (source != check::no_node)
      direction = binary(Op::And, match_.map.marks(match_.dart(source, position)), direction);

    const Value same = code.let("same_way", binary(Op::Or, direction, abi::mark_rewritten));
    marks_[{source, false}] = same;
    marks_[{source, true}] = code.let("other_way", binary(Op::Xor, same, abi::mark_forward));
  }
}

Value Directions::marks_of(int node) const {
  const check::Direction& direction = orientation_.directions[node];
  return marks_.at({direction.source, direction.is_reversed});
}

}  // namespace cleave::plan
