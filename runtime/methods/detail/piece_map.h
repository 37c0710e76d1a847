/// \file
/// A broken body as one 3-map, whose volumes are its pieces and whose faces are triangles. A crack is the faces between
/// two volumes, so one rule remeshes it in every piece that has it. rules/detail.clv has the rules and the embeddings.
///
/// A crack ends in one of three ways: at a *rim*, where it meets the exterior; at a *junction* with other cracks; or at
/// a *front* within a piece. A crack with a front is a *slit*, which has the same piece on both sides.
#pragma once

#include "cleave/rules.h"
#include "methods/detail/overlay.h"
#include "methods/detail/triangles.h"

namespace cleave::detail {

/// The faces of the map at one moment, as a plain surface for the numerics, and the way back to the map.
struct MapSurface {
  /// Has each face once, labelled with its sheet. Its points are PieceMap::points(); some may be unused.
  Surface surface;
  /// For each triangle: the dart at its first corner, on the way to the second.
  std::vector<Dart> darts;
};

/// A vertex as one piece has it; each piece around a vertex has its own copy. A copy that remeshing made knows the
/// earlier ones that it was placed between. Together they are the paper's tree of weights.
struct VertexCopy {
  std::array<std::uint32_t, 3> parents{};
  Vec3 weights{};  // barycentric, on the parents; all zero at a vertex of the coarse surface
};

class PieceMap {
 public:
  /// `load` gives the module `detail`.
  PieceMap(const Overlay& overlay, const ModuleLoader& load);
  PieceMap(const PieceMap&) = delete;
  PieceMap& operator=(const PieceMap&) = delete;
  ~PieceMap() = default;

  const GMap& map() const { return map_; }
  /// The positions of the vertices, until the next rule is applied.
  std::span<Vec3> points() const { return position_.values(); }
  /// The number of a dart's vertex among those.
  std::uint32_t vertex(Dart dart) const { return position_.cell(dart); }
  int piece(Dart dart) const { return static_cast<int>(piece_[dart]); }
  /// It is negative on the back of a crack.
  int sheet(Dart dart) const { return static_cast<int>(sheet_[dart]); }

  /// The like dart at the next corner of the face, and at the one before.
  Dart next(Dart dart) const { return map_.alpha(1, map_.alpha(0, dart)); }
  Dart previous(Dart dart) const { return next(next(dart)); }

  /// Whether the edge has just two faces, both in one sheet or both on one piece's exterior. So it is no rim, junction
  /// or front.
  bool is_regular(Dart edge) const;
  /// At a front, the next face through the material is the back of the same face.
  bool is_front(Dart edge) const { return map_.alpha(2, edge) == map_.alpha(3, edge); }

  /// Splits a face in three. The new vertex has these weights on the corners, from the dart's own onwards.
  void split_triangle(Dart face, const Vec3& weights);
  /// Splits an edge at its middle, and every triangle around it.
  void split_edge(Dart edge);
  /// Flips a regular edge, and returns the new one. If its ends are joined already, it does and returns nothing.
  std::optional<Dart> flip(Dart edge);

  MapSurface faces();
  /// The closed surface of each piece, labelled outer_face, crack_face or slit_face. `copies` gets, for each piece, the
  /// number of the vertex copy at each of its points.
  std::vector<Surface> piece_surfaces(std::size_t piece_count, std::vector<std::vector<std::uint32_t>>& copies);
  /// Each comes after its parents.
  const std::vector<VertexCopy>& copies() const { return copies_; }

 private:
  void number_sheets();
  void add_copy(Dart corner, const std::array<Dart, 3>& parents, const Vec3& weights);

  // Half of the darts point anticlockwise round their face, seen from outside their piece. Rules do not say which.
  bool is_oriented(Dart dart) const { return orientations_[dart.index] / 2 == map_.handle(dart).generation; }
  bool is_anticlockwise(Dart dart) const { return orientations_[dart.index] % 2 == 1; }
  void set_anticlockwise(Dart dart, bool is_anticlockwise);
  void orient_new_darts();

  GMap map_;
  Rules rules_;
  Column<Vec3> position_;
  Column<std::int64_t> piece_, sheet_, copy_;
  const Operator& split_triangle_;
  const Operator& split_edge_;
  const Operator& flip_;

  /// For each slot: twice the generation of the dart that was last oriented in it, plus 1 if that is anticlockwise.
  /// A new dart in an old slot has another generation, and so counts as not oriented.
  std::vector<std::uint32_t> orientations_;
  std::vector<VertexCopy> copies_;
};

}  // namespace cleave::detail
