#include "mesh/facet_tagging.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <utility>

#include "mesh/group_fields.h"
#include "mesh/point_sets.h"
#include "system/text_file.h"

namespace cleave::mesh {

FacetTagging::FacetTagging(const CellList& mesh, int dimension, std::vector<std::uint32_t> lower_cells)
    : mesh_(mesh), dimension_(dimension), lower_cells_(std::move(lower_cells)), mentions_(mesh.facets) {
  collect();
  if (!mentions_.empty()) join_repeats();
}

void FacetTagging::collect() {
  const std::vector<const Field*> fields = find_group_fields(mesh_.cell_data, "tag");
  first_mentions_.reserve(lower_cells_.size());
  for (const std::uint32_t cell : lower_cells_) {
    const std::size_t first = mentions_.size();
    if (cell_dimension(mesh_, cell) == dimension_ - 1) {
      for (const Field* field : fields) add_tagged_facet(mentions_, mesh_.corners(cell), to_int(field->values[cell]));
    }
    first_mentions_.push_back(mentions_.size() > first ? first : abi::none);
  }
}

void FacetTagging::join_repeats() {
  keys_.resize(mentions_.size(), abi::none);
  const auto set_of = [&](std::size_t k) { return PointSet(mentions_[k].corners(), k); };

  for_each_group(mentions_.size(), mesh_.points.size(), set_of, [&](std::span<const PointSet> repeats) {
    const std::uint32_t key = facets_.size();
    facets_.push_back(mentions_[repeats[0].item]);
    facets_.back().tag = key;

    for (const PointSet& repeat : repeats) {
      keys_[repeat.item] = key;
      const std::int64_t group = mentions_[repeat.item].tag;
      const auto known = std::span(groups_).subspan(starts_.back());
      if (std::ranges::find(known, group) != known.end()) continue;
      if (known.size() < most_groups) {
        groups_.push_back(group);
      } else {
        ++groups_left_out_;
      }
    }
    starts_.push_back(groups_.size());
  });
  is_placed_.resize(facets_.size(), false);
}

void FacetTagging::place(Dart dart, std::int64_t key) {
  places_.emplace_back(dart, key);
  is_placed_[key] = true;
}

void FacetTagging::add_embeddings(GMap& map) const {
  std::size_t ranks = 0;
  for (const auto& [dart, key] : places_) ranks = std::max(ranks, starts_[key + 1] - starts_[key]);

  for (std::size_t rank = 0; rank < ranks; ++rank) {
    const std::string name = group_field_name("facet_tag", rank);
    map.add_embedding({.name = name, .type = ValueType::Int, .orbit = Orbit::facet(dimension_), .merge = Merge::Keep});
    const Column<std::int64_t> tags = map.column<std::int64_t>(name);
    for (const auto& [dart, key] : places_) {
      if (starts_[key] + rank < starts_[key + 1]) tags[dart] = groups_[starts_[key] + rank];
    }
  }
}

void FacetTagging::report(Defects& defects, const Warn& note) const {
  const auto is_kept = [&](std::uint32_t mention) { return mention != abi::none && is_placed_[keys_[mention]]; };

  std::vector<std::uint32_t> kept_cells;
  for (std::size_t k = 0; k < lower_cells_.size(); ++k) {
    if (is_kept(first_mentions_[k])) {
      kept_cells.push_back(lower_cells_[k]);
    } else {
      defects.note_cell("lower-dimensional cells, left out", lower_cells_[k]);
    }
  }
  if (!note) return;

  Defects strays;
  for (std::uint32_t mention = 0; mention < mesh_.facets.size(); ++mention) {
    if (!is_kept(mention)) strays.note_points("tagged facets that no cell has, left out", mentions_[mention].corners());
  }
  strays.report(note);

  if (groups_left_out_ > 0) note(too_many_groups("facet_tag", groups_left_out_));
  note_lost_data(kept_cells, note);
}

void FacetTagging::note_lost_data(const std::vector<std::uint32_t>& cells, const Warn& note) const {
  // Writers fill the rows of facets with 0 or NaN, and so those are no loss.
  const auto is_value = [](double value) { return value != 0 && !std::isnan(value); };

  std::vector<std::string> lost;
  for (const Field& field : mesh_.cell_data) {
    if (field.type == ValueType::Int && group_field_rank("tag", field.name)) continue;
    const std::size_t count = width(field.type);
    const auto has_value = [&](std::size_t cell) {
      return std::ranges::any_of(std::span(field.values).subspan(cell * count, count), is_value);
    };
    if (std::ranges::any_of(cells, has_value)) lost.push_back("'" + system::plain_name(field.name) + "'");
  }

  if (!lost.empty())
    note(fmt::format("facets keep only their groups, so their values of {} are left out", fmt::join(lost, ", ")));
}

}  // namespace cleave::mesh
