/// \file
/// A broken body as one map, whose volumes are its pieces. rules/detail.clv describes the embeddings.
#pragma once

#include "cleave/rules.h"
#include "methods/detail/overlay.h"

namespace cleave::detail {

/// Each face of the map once. A vertex is named by its place in the column of positions.
struct Faces {
  std::vector<mesh::Triangle> triangles;
  std::vector<Dart> darts;  // at the first corner, on the way to the second
  std::vector<int> sheets;  // 0 on the exterior

  std::size_t size() const { return triangles.size(); }
  std::size_t in_cracks() const { return size() - std::ranges::count(sheets, 0); }
};

inline mesh::Corners corners_of(const mesh::Triangle& triangle, std::span<const Vec3> points) {
  return {points[triangle[0]], points[triangle[1]], points[triangle[2]]};
}

/// A vertex as one piece has it.
struct Copy {
  std::array<std::uint32_t, 3> parents{};  // earlier copies
  Vec3 weights{};                          // zero at the coarse surface's own
};

class Complex {
 public:
  Complex(const Overlay& overlay, const ModuleLoader& load);
  Complex(const Complex&) = delete;
  Complex& operator=(const Complex&) = delete;
  ~Complex() = default;

  const GMap& map() const { return map_; }
  std::span<Vec3> points() const { return position_.values(); }
  std::uint32_t vertex(Dart dart) const { return position_.cell(dart); }
  int piece(Dart dart) const { return static_cast<int>(piece_[dart]); }
  int sheet(Dart dart) const { return static_cast<int>(sheet_[dart]); }
  Dart next(Dart dart) const { return map_.alpha(1, map_.alpha(0, dart)); }
  /// Whether the edge has just two faces, both in one sheet or both on one piece's exterior.
  bool is_plain(Dart edge) const;
  /// Whether a crack ends at the edge, within a piece.
  bool is_tip(Dart edge) const { return map_.alpha(2, edge) == map_.alpha(3, edge); }

  Faces faces();
  /// The new vertex has these weights on the corners.
  void split_triangle(Dart face, const Vec3& weights);
  void split_edge(Dart edge);
  /// Returns the new edge, unless its ends are joined already.
  std::optional<Dart> flip(Dart edge);

  /// Parents come first.
  const std::vector<Copy>& copies() const { return copies_; }
  /// Closed, and labelled as a piece's surface is. `copies` gets the number of each of their points.
  std::vector<Surface> surfaces(std::size_t pieces, std::vector<std::vector<std::uint32_t>>& copies);

 private:
  void number_sheets();
  /// Finds which darts go anticlockwise, seen from outside their piece.
  void orient();
  void add_copy(Dart corner, const std::array<Dart, 3>& parents, const Vec3& weights);

  GMap map_;
  Rules rules_;
  Column<Vec3> position_;
  Column<std::int64_t> piece_, sheet_, copy_;
  const Operator &split_triangle_, &split_edge_, &flip_;
  std::vector<std::uint32_t>
      oriented_;  // for each slot: twice the generation that is known, plus 1 if it is anticlockwise
  std::vector<Copy> copies_;
};

}  // namespace cleave::detail
