/// \file
/// The fields that say which groups an item is in. Its first group is in a base field: `tag`, `facet_tag` or `marker`.
/// Its further ones are in `extra_tag_1`, `extra_tag_2` and so on. 0 is no group.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Of one item. Each takes a field, so this is well below most_fields. docs/groups.md states it.
inline constexpr std::size_t most_groups = 100;

/// Rank 0 is the base field itself.
std::string group_field_name(std::string_view base, std::size_t rank);
/// Nothing unless the name is that of one of the base's fields.
std::optional<std::size_t> group_field_rank(std::string_view base, std::string_view name);
/// Those of the base's fields that hold ints, by rank.
std::vector<const Field*> find_group_fields(const std::vector<Field>& fields, std::string_view base);

/// For a user whose items are in more than most_groups groups.
std::string too_many_groups(std::string_view base, std::size_t left_out);

/// Collects the groups of numbered items, in any order of items.
class GroupColumns {
 public:
  explicit GroupColumns(std::string base) : base_(std::move(base)) {}

  /// Returns false, and does nothing, for group 0 or a group that the item is in already.
  bool add(std::size_t item, std::int64_t group);
  /// 0 if the item has no group of this rank.
  std::int64_t at(std::size_t item, std::size_t rank) const {
    return rank < columns_.size() && item < columns_[rank].size() ? static_cast<std::int64_t>(columns_[rank][item]) : 0;
  }
  bool empty() const { return columns_.empty(); }

  /// As many fields as some item needs. Adds a note if groups were left out.
  std::vector<Field> take_fields(std::size_t items, std::vector<std::string>& notes);

 private:
  std::string base_;
  std::vector<std::vector<double>> columns_;  // by rank; each ends at its last item
  std::size_t left_out_ = 0;
};

/// 0 for a point, 1 for a line, 2 for a polygon and 3 for a solid.
inline int cell_dimension(const CellList& mesh, std::size_t cell) {
  if (mesh.shapes[cell] == Shape::Line) return mesh.corners(cell).size() > 1 ? 1 : 0;
  return mesh.shapes[cell] == Shape::Polygon ? 2 : 3;
}

/// That of the map which the list makes: 3 if it has a solid, and otherwise 2.
int map_dimension(const CellList& mesh);

}  // namespace cleave::mesh
