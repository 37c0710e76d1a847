/// \file
/// The links of a mesh that is given as a list of cells. Side s of a face has dart 2s at its start and 2s + 1 at its
/// end.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "mesh/defects.h"
#include "mesh/shared_edges.h"

namespace cleave::mesh {

class Sewing {
 public:
  /// Makes the darts of the chosen cells, and links those within each. Throws InputError if a map cannot hold them.
  Sewing(const CellList& mesh, const std::vector<std::uint32_t>& chosen, int dimension, Defects& defects);

  /// Sews the facets that exactly two cells share, and each of the closed surfaces that share an edge. For every one
  /// of `facets` that lies on a facet, `tagged` gets its tag with a dart of each cell there, in the order of the list.
  void sew_facets(const std::vector<TaggedFacet>& facets, const std::function<void(Dart, std::int64_t)>& tagged);
  /// Notes the edges of a solid at which its boundary touches itself.
  void find_pinched_edges() const;

  std::uint32_t point_at(std::uint32_t dart) const { return tails_[(dart % 2 == 0 ? dart : alpha(1, dart)) / 2]; }

  GMap map;
  std::vector<std::pair<Dart, std::uint32_t>> cells;  // a dart of each, and its place in the list
  std::vector<bool> on_cut;                           // for each point: it is on a facet of more than two cells

 private:
  std::uint32_t alpha(int i, std::uint32_t dart) const { return links_[std::size_t{dart} * (dimension_ + 1) + i]; }
  void link(int i, std::uint32_t a, std::uint32_t b);
  void list_faces(std::uint32_t cell);
  void link_face(std::size_t face);
  void link_cell(std::uint32_t first_side, std::uint32_t end_side);
  CornerList facet(std::size_t index, std::array<std::uint32_t, 2>& ends) const;
  std::uint32_t first_dart(std::size_t facet) const { return 2 * (dimension_ == 3 ? faces_[facet] : facet); }
  std::optional<std::uint32_t> sew(std::size_t a, std::size_t b);
  void sew_pair(std::size_t a, std::size_t b);
  void note_cut(std::string_view kind, std::size_t index);
  void sew_shared_edges(const std::vector<SharedEdge>& edges);

  const CellList& mesh_;
  int dimension_;
  Defects& defects_;
  std::vector<std::uint32_t> tails_;     // the point at the start of each side
  std::vector<std::uint32_t> faces_{0};  // each face's first side, and the end
  std::uint32_t* links_ = nullptr;
};

}  // namespace cleave::mesh
