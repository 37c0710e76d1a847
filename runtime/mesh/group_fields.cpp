#include "mesh/group_fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace cleave::mesh {

std::string group_field_name(std::string_view base, std::size_t rank) {
  return rank == 0 ? std::string(base) : fmt::format("extra_{}_{}", base, rank);
}

std::optional<std::size_t> group_field_rank(std::string_view base, std::string_view name) {
  // A name that does not end in a number leaves the rank at 0.
  const std::string_view ending = name.substr(name.rfind('_') + 1);
  std::size_t rank = 0;
  std::from_chars(ending.data(), ending.data() + ending.size(), rank);
  return name == group_field_name(base, rank) ? std::optional(rank) : std::nullopt;
}

std::vector<const Field*> find_group_fields(const std::vector<Field>& fields, std::string_view base) {
  std::map<std::size_t, const Field*> by_rank;
  for (const Field& field : fields) {
    const std::optional<std::size_t> rank = group_field_rank(base, field.name);
    if (rank && field.type == ValueType::Int) by_rank.try_emplace(*rank, &field);
  }

  std::vector<const Field*> found;
  found.reserve(by_rank.size());
  for (const auto& [rank, field] : by_rank) found.push_back(field);
  return found;
}

std::string too_many_groups(std::string_view base, std::size_t left_out) {
  return fmt::format("an item keeps its first {} groups in '{}'; further memberships, left out: {}", most_groups, base,
                     left_out);
}

bool GroupColumns::add(std::size_t item, std::int64_t group) {
  if (group == 0) return false;

  constexpr double largest = 9e18;  // just within 64 bits, so that at() can convert it back
  const double value = std::clamp(static_cast<double>(group), -largest, largest);
  for (std::size_t rank = 0; rank < most_groups; ++rank) {
    if (rank == columns_.size()) columns_.emplace_back();
    std::vector<double>& column = columns_[rank];
    if (item >= column.size()) {
      column.resize(item);
      column.push_back(value);
      return true;
    }

    if (column[item] == value) return false;
    if (column[item] == 0) {
      column[item] = value;
      return true;
    }
  }

  ++left_out_;
  return true;
}

std::vector<Field> GroupColumns::take_fields(std::size_t items, std::vector<std::string>& notes) {
  if (left_out_ > 0) notes.push_back(too_many_groups(base_, left_out_));

  std::vector<Field> fields;
  for (std::vector<double>& column : columns_) {
    column.resize(items);
    fields.push_back({group_field_name(base_, fields.size()), ValueType::Int, std::move(column)});
  }
  columns_.clear();
  return fields;
}

int map_dimension(const CellList& mesh) {
  const auto is_solid = [](Shape shape) { return shape != Shape::Polygon && shape != Shape::Line; };
  return std::ranges::any_of(mesh.shapes, is_solid) ? 3 : 2;
}

}  // namespace cleave::mesh
