/// \file
/// From a list's tagged facets, and its tagged cells of lower dimension, to `facet_tag` and its extra fields in a map.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/cell_list.h"
#include "mesh/defects.h"

namespace cleave::mesh {

class FacetTagging {
 public:
  /// `lower_cells` are those below the map's dimension, in order. The mesh must outlive this.
  FacetTagging(const CellList& mesh, int dimension, std::vector<std::uint32_t> lower_cells);

  /// Each facet that has a group, once. In place of a tag it has the key that place() takes.
  const std::vector<TaggedFacet>& facets() const { return facets_; }
  /// Says that the map has such a facet at this dart. One that was cut apart has several.
  void place(Dart dart, std::int64_t key);

  void add_embeddings(GMap& map) const;

  /// A lower cell that tags no facet is a defect. All else that is left out is a note.
  void report(Defects& defects, const Warn& note) const;

 private:
  void collect();
  void join_repeats();
  void note_lost_data(const std::vector<std::uint32_t>& cells, const Warn& note) const;

  const CellList& mesh_;
  int dimension_;
  std::vector<std::uint32_t> lower_cells_;

  // A mention puts one facet in one group. The list's own come first, and then those of the lower cells.
  std::vector<TaggedFacet> mentions_;
  std::vector<std::uint32_t> first_mentions_;  // of each lower cell, or none
  std::vector<std::uint32_t> keys_;            // of each mention

  // By key.
  std::vector<TaggedFacet> facets_;
  std::vector<std::size_t> starts_{0};  // in groups_
  std::vector<bool> is_placed_;

  std::vector<std::int64_t> groups_;
  std::size_t groups_left_out_ = 0;
  std::vector<std::pair<Dart, std::uint32_t>> places_;
};

}  // namespace cleave::mesh
