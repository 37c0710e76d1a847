/// \file
/// What a rule's conditions say about the values that it finds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "check/regions.h"

namespace cleave::check {

/// The same conditions, split at each `and`.
std::vector<Condition> conjuncts(const std::vector<Condition>& conditions);

/// An expression without the lets around it, and those lets.
const Expr& core_of(const Expr& expr);
std::vector<Expr> binds_of(const Expr& expr);

/// The position in the module; nothing for an embedding that the module only carries.
std::optional<int> index_of(const Module& module, const EmbeddingInfo& embedding);

/// The value at `node` equals that at `other`, or else it equals `value`.
struct Fact {
  int node = no_node;
  int other = no_node;
  std::optional<Expr> value;
  std::size_t source = 0;  // the condition that says so
  bool everywhere = false;
};

/// From guards that have been split: `a.x == b.x`, `alike(a, b, orbit)`, `a.x == value`, `a.flag` and `not a.flag`.
std::vector<Fact> facts_in(const std::vector<Condition>& guards, const Module& module, const EmbeddingInfo& embedding);

/// The regions of the left side, grouped by the guards that make their values equal. Besides the facts above, these
/// are `not seam(a)`, for linear values on the corners at that facet.
class EqualValues {
 public:
  EqualValues(const Module& module, const Rule& rule, const EmbeddingInfo& embedding);

  const std::vector<Region>& regions() const { return regions_; }
  const Region& region_of(int node) const { return regions_[position_of(node)]; }
  int group_of(int node) const { return groups_[position_of(node)]; }
  /// The group of all of a region's parents, if they share one and each piece descends from equal pieces of each.
  std::optional<int> common_group(const Fate& fate) const;

 private:
  std::size_t position_of(int node) const;
  void join(int node, int other);
  void join_across_facet(const Rule& rule, const Condition& guard, int dimension);

  std::vector<Region> regions_;
  std::vector<int> groups_;
  std::vector<std::uint32_t> equal_slots_;  // by region: the slots along which its pieces have equal values
};

inline bool merges_equal_values(const Module& module, const Rule& rule, const EmbeddingInfo& embedding,
                                const Fate& fate) {
  return EqualValues(module, rule, embedding).common_group(fate).has_value();
}

}  // namespace cleave::check
