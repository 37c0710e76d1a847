#include "io/elements/gmsh_groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "io/elements/reading.h"
#include "mesh/point_sets.h"

namespace cleave::io {
namespace {

class GmshGrouping {
 public:
  GmshGrouping(GmshGroups groups, mesh::CellList& mesh)
      : groups_(std::move(groups)), mesh_(mesh), dimension_(mesh::map_dimension(mesh)), leaves_(mesh.size(), false) {}

  void run() {
    join_copies();
    number_markers();
    add_markers();
    add_names();

    std::vector<mesh::Field> fields = groups_.of_elements.take_fields(mesh_.size(), mesh_.notes);
    std::ranges::move(mesh_.cell_data, std::back_inserter(fields));
    mesh_.cell_data = std::move(fields);
    if (any_leaves_) remove_cells(mesh_, leaves_);
  }

 private:
  using Key = std::pair<std::int64_t, std::int64_t>;  // a group's dimension and number

  std::int64_t group(std::size_t cell, std::size_t rank = 0) const { return groups_.of_elements.at(cell, rank); }
  bool is_top(std::size_t cell) const { return mesh::cell_dimension(mesh_, cell) == dimension_; }

  void mark_leaving(std::size_t cell) {
    leaves_[cell] = true;
    any_leaves_ = true;
  }

  static std::span<double> row_of(mesh::Field& field, std::size_t cell) {
    return std::span(field.values).subspan(cell * width(field.type), width(field.type));
  }
  static bool is_zero(std::span<const double> row) {
    return std::ranges::all_of(row, [](double value) { return value == 0; });
  }

  /// For each point, whether it is in cells of different groups. Empty if all cells are in one group.
  std::vector<bool> find_shared_points() const {
    std::optional<std::int64_t> first;
    std::size_t cell = 0;
    for (; cell < mesh_.size(); ++cell) {
      if (!is_top(cell)) continue;
      if (!first) first = group(cell);
      if (group(cell) != *first) break;
    }
    if (cell == mesh_.size()) return {};

    std::vector<std::optional<std::int64_t>> latest(mesh_.points.size());
    std::vector<bool> is_shared(mesh_.points.size(), false);
    for (cell = 0; cell < mesh_.size(); ++cell) {
      if (!is_top(cell)) continue;
      const std::int64_t own = group(cell);
      for (const std::uint32_t point : mesh_.corners(cell)) {
        if (latest[point].value_or(own) != own) is_shared[point] = true;
        latest[point] = own;
      }
    }
    return is_shared;
  }

  void join_copies() {
    // Only a cell whose points are all shared can have a copy, which spares most meshes the search.
    const std::vector<bool> is_shared = find_shared_points();
    if (is_shared.empty()) return;
    std::vector<std::uint32_t> candidates;
    for (std::uint32_t cell = 0; cell < mesh_.size(); ++cell) {
      const bool has_shared_points = std::ranges::all_of(mesh_.corners(cell), [&](auto k) { return is_shared[k]; });
      if (has_shared_points && is_top(cell)) candidates.push_back(cell);
    }

    const auto set_of = [&](std::size_t k) { return mesh::PointSet(mesh_.corners(candidates[k]), candidates[k]); };
    mesh::for_each_group(candidates.size(), mesh_.points.size(), set_of, [&](std::span<const mesh::PointSet> equal) {
      for (const mesh::PointSet& later : equal.subspan(1)) join(equal[0].item, later.item);
    });
  }

  /// A copy that brings no new group stays, and is a repeated cell.
  void join(std::uint32_t cell, std::uint32_t copy) {
    if (!std::ranges::is_permutation(mesh_.corners(cell), mesh_.corners(copy))) return;

    bool has_new_group = false;
    for (std::size_t rank = 0; group(copy, rank) != 0; ++rank) {
      if (groups_.of_elements.add(cell, group(copy, rank))) has_new_group = true;
    }
    if (!has_new_group) return;
    mark_leaving(copy);

    // A file may give the data of only one of the copies.
    for (mesh::Field& field : mesh_.cell_data) {
      if (is_zero(row_of(field, cell))) std::ranges::copy(row_of(field, copy), row_of(field, cell).begin());
    }
  }

  /// A curve's group takes the lowest free number if a group of points has its own.
  void number_markers() {
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      if (mesh_.shapes[cell] != mesh::Shape::Line) continue;
      const int dimension = mesh::cell_dimension(mesh_, cell);
      if (dimension == dimension_ - 1 || group(cell) == 0) continue;
      marking_cells_.push_back(cell);
      for (std::size_t rank = 0; group(cell, rank) != 0; ++rank) markers_[{dimension, group(cell, rank)}] = 0;
    }
    for (const auto& [key, name] : groups_.names) {
      if (key.first >= 0 && key.first < dimension_ - 1) markers_[key] = 0;
    }

    DroppedParts renumbered;
    std::int64_t free = 1;
    for (auto& [key, marker] : markers_) {
      marker = key.second;
      if (key.first == 0 || !markers_.contains({0, key.second})) continue;
      while (markers_.contains({0, free}) || markers_.contains({1, free})) ++free;
      marker = free++;
      renumbered.add(fmt::format("curve {} is marker {}", key.second, marker));
    }
    renumbered.note(mesh_, "physical curves with the number of a physical point, renumbered");
  }

  void add_markers() {
    mesh::GroupColumns markers("marker");
    std::size_t with_data = 0;
    for (const std::uint32_t cell : marking_cells_) {
      for (std::size_t rank = 0; group(cell, rank) != 0; ++rank) {
        const std::int64_t marker = markers_.at({mesh::cell_dimension(mesh_, cell), group(cell, rank)});
        for (const std::uint32_t point : mesh_.corners(cell)) markers.add(point, marker);
      }

      mark_leaving(cell);
      const auto has_data = [&](mesh::Field& field) { return !is_zero(row_of(field, cell)); };
      if (std::ranges::any_of(mesh_.cell_data, has_data)) ++with_data;
    }

    std::ranges::move(markers.take_fields(mesh_.points.size(), mesh_.notes), std::back_inserter(mesh_.point_data));
    note_count(mesh_, "points and lines that became markers, and whose element data is left out", with_data);
  }

  /// A name without a dimension is for each dimension that has elements in a group of its number.
  void spread_old_names() {
    const auto first = groups_.names.begin();
    if (first == groups_.names.end() || first->first.first != GmshGroups::any_dimension) return;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const auto name = groups_.names.find({GmshGroups::any_dimension, group(cell)});
      if (name != groups_.names.end())
        groups_.names.try_emplace({mesh::cell_dimension(mesh_, cell), group(cell)}, name->second);
    }
  }

  void add_names() {
    spread_old_names();

    GroupNaming naming;
    DroppedParts unused;
    for (const auto& [key, name] : groups_.names) {
      const auto& [dimension, number] = key;
      if (dimension > dimension_) unused.add(name);
      if (dimension == dimension_) naming.add("tag", number, name);
      if (dimension == dimension_ - 1) naming.add("facet_tag", number, name);
      if (markers_.contains(key)) naming.add("marker", markers_.at(key), name);
    }
    naming.give_to(mesh_);
    unused.note(mesh_, "names of physical volumes in a mesh without volumes, left out");
  }

  GmshGroups groups_;
  mesh::CellList& mesh_;
  int dimension_;
  std::vector<bool> leaves_;
  bool any_leaves_ = false;
  std::vector<std::uint32_t> marking_cells_;
  std::map<Key, std::int64_t> markers_;
};

}  // namespace

void read_gmsh_names(GmshInput& in, GmshGroups& groups) {
  // The count is of no use, since each name has a line: its dimension, its number, and itself in quotes.
  in.word();
  while (!in.at_end() && !in.peek_word().starts_with('$')) {
    const std::string_view first = in.word();
    const bool has_dimension = !in.at_line_end() && parse_integer(in.peek_word());
    const std::optional<std::int64_t> dimension = has_dimension ? parse_integer(first) : GmshGroups::any_dimension;
    const std::optional<std::int64_t> number = parse_integer(has_dimension ? in.word() : first);

    std::string_view name = trimmed(in.skip_line());
    if (name.starts_with('"')) name = name.substr(1, name.rfind('"') - 1);
    if (dimension && number) {
      groups.names.try_emplace({*dimension, *number}, name);
    } else {
      ++groups.unread_names;
    }
  }
}

void add_gmsh_groups(GmshGroups groups, mesh::CellList& mesh) {
  note_count(mesh, "lines of $PhysicalNames without a group's number, left out", groups.unread_names);
  if (!groups.of_elements.empty()) {
    GmshGrouping(std::move(groups), mesh).run();
    return;
  }

  DroppedParts names;
  for (const auto& [key, name] : groups.names) names.add(name);
  names.note(mesh, "no element is in a physical group, as after Mesh.SaveAll in format 2; names of groups, left out");
}

}  // namespace cleave::io
