/// \file
/// From Abaqus's sets, which have names alone, to numbered groups of cells, facets and vertices.
#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "io/elements/abaqus_model.h"
#include "io/elements/abaqus_sides.h"
#include "io/elements/reading.h"
#include "mesh/group_fields.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// The numbers of one base field's groups. Sets of one name share a number.
class AbaqusNumbering {
 public:
  AbaqusNumbering(std::string base, const std::set<std::int64_t>& reserved, GroupNaming& naming)
      : base_(std::move(base)), reserved_(reserved), naming_(naming) {}

  std::int64_t number_of(const AbaqusSetTitle& title) {
    if (&title == latest_) return latest_number_;

    const auto [entry, is_new] = numbers_.try_emplace(system::lower_case(title.name), title.group);
    if (is_new) {
      const bool has_own = title.group != 0 && claimed_.insert(title.group).second;
      if (!has_own) entry->second = next_free();
      naming_.add(base_, entry->second, has_own ? title.group_name : title.name);
    }
    latest_ = &title;
    latest_number_ = entry->second;
    return latest_number_;
  }

 private:
  std::int64_t next_free() {
    while (reserved_.contains(next_)) ++next_;
    return next_++;
  }

  std::string base_;
  const std::set<std::int64_t>& reserved_;
  GroupNaming& naming_;
  std::map<std::string, std::int64_t> numbers_;
  std::set<std::int64_t> claimed_;
  std::int64_t next_ = 1;
  const AbaqusSetTitle* latest_ = nullptr;
  std::int64_t latest_number_ = 0;
};

class AbaqusGrouping {
 public:
  explicit AbaqusGrouping(mesh::CellList& mesh)
      : mesh_(mesh), dimension_(mesh::map_dimension(mesh)), has_become_markers_(mesh.size(), false) {}

  void run(const std::vector<AbaqusSet>& sets) {
    for (const AbaqusSet& set : sets) reserved_.insert(set.title.group);
    for (const AbaqusSet& set : sets) add_set(set);

    mesh_.point_data = markers_.take_fields(mesh_.points.size(), mesh_.notes);
    mesh_.cell_data = tags_.take_fields(mesh_.size(), mesh_.notes);
    naming_.give_to(mesh_);

    const std::size_t lines = std::count(has_become_markers_.begin(), has_become_markers_.end(), true);
    note_count(mesh_, "line elements in a solid, kept only as markers on their nodes", lines);
    if (lines > 0) remove_cells(mesh_, has_become_markers_);
  }

 private:
  void add_set(const AbaqusSet& set) {
    const AbaqusSetTitle& title = set.title;
    if (set.items.empty()) {
      // It keeps its name all the same.
      const std::array numberings{&cell_numbers_, &vertex_numbers_, &facet_numbers_};  // by AbaqusSetKind
      numberings[static_cast<std::size_t>(title.kind)]->number_of(title);
    }

    for (const AbaqusSet::Item item : set.items) {
      if (title.kind == AbaqusSetKind::Nodes) {
        mark({&item.index, 1}, title);
      } else if (item.side == abaqus_whole_element) {
        add_element(item.index, title);
      } else {
        add_side(item, title);
      }
    }
  }

  void mark(mesh::CornerList points, const AbaqusSetTitle& title) {
    for (const std::uint32_t point : points) markers_.add(point, vertex_numbers_.number_of(title));
  }

  /// An element of the next lower dimension stays in the list, and the map's builder looks for its facet.
  void add_element(std::uint32_t cell, const AbaqusSetTitle& title) {
    const int below = dimension_ - mesh::cell_dimension(mesh_, cell);
    if (below < 2) {
      tags_.add(cell, (below == 0 ? cell_numbers_ : facet_numbers_).number_of(title));
    } else {
      mark(mesh_.corners(cell), title);
      has_become_markers_[cell] = true;
    }
  }

  void add_side(AbaqusSet::Item item, const AbaqusSetTitle& title) {
    const std::vector<std::uint32_t> points =
        abaqus_side(mesh_.shapes[item.index], mesh_.corners(item.index), item.side);
    if (mesh::cell_dimension(mesh_, item.index) < dimension_) {
      mark(points, title);
    } else if (std::cmp_greater_equal(points.size(), dimension_)) {  // a collapsed side is no facet
      mesh::add_tagged_facet(mesh_.facets, points, facet_numbers_.number_of(title));
    }
  }

  mesh::CellList& mesh_;
  int dimension_;
  std::vector<bool> has_become_markers_;  // by cell
  std::set<std::int64_t> reserved_;
  GroupNaming naming_;
  AbaqusNumbering cell_numbers_{"tag", reserved_, naming_};
  AbaqusNumbering facet_numbers_{"facet_tag", reserved_, naming_};
  AbaqusNumbering vertex_numbers_{"marker", reserved_, naming_};
  mesh::GroupColumns tags_{"tag"};
  mesh::GroupColumns markers_{"marker"};
};

}  // namespace

void add_abaqus_groups(std::vector<AbaqusSet> sets, mesh::CellList& mesh) {
  // Abaqus/CAE makes a set for each side of a surface, and the surface says all that they do.
  std::erase_if(sets, [](const AbaqusSet& set) { return set.title.is_internal && set.serves_a_surface; });

  // An implied set mostly holds everything, and so would be a poor first group.
  std::ranges::stable_partition(sets, [](const AbaqusSet& set) { return !set.title.is_implied; });
  AbaqusGrouping(mesh).run(sets);
}

}  // namespace cleave::io
