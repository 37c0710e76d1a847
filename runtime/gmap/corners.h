/// \file
/// How values on corners follow a rewrite: linearly within each old cell, so that seams stay and none is added.
///
/// The compiler works out from which old corners, its *origins*, each new corner stems (check/lineage.h). The old
/// cells are noted before the rewrite, and afterwards each vertex is settled on its own:
///
/// - At a vertex that was there before, each corner takes the value of its origin, wherever the vertex has moved to.
/// - A vertex that is new, or that has split or merged and moved, gets one value for each chart among its origins'
///   cells. That is the value at its position if this lies on one of those cells. Otherwise, and always under a rule
///   that moves the old vertices, it is the mean over its origins: the middle of an edge or a face.
///
/// A new cell that covers old ones on both sides of a seam cannot keep both. It continues the first, and the column is
/// listed as crossed.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "gmap/charts.h"
#include "gmap/old_cells.h"
#include "gmap/stencil.h"

namespace cleave::gmap_internal {

/// Serves one table of corners. Its arrays are kept, so the steady state allocates nothing.
class CornerFollower {
 public:
  /// See cleave_note_corners and cleave_follow_corners. Columns in which a seam is crossed are added to `crossed`.
  void note(CellTable& table, std::span<const std::uint32_t> origins, std::span<const std::uint32_t> around);
  void follow(const std::uint32_t* heirs, std::size_t old_count, std::uint32_t traits,
              std::vector<std::string>& crossed);

  const OldCells& old_cells() const { return old_; }

 private:
  /// That a dart's corner stems from an old one.
  struct Descent {
    std::uint32_t dart;
    std::uint32_t origin;
    std::uint32_t next;  // at the same vertex, or later at the same corner
    bool is_at_origin;   // the dart's vertex is the origin's
    bool is_visited;
  };

  void list_descents(const std::uint32_t* heirs, std::size_t old_count);
  void chain_descents(const CellTable& by);
  void unchain_descents(const CellTable& by) const;
  bool survives(const OldCorner& corner) const;
  Vec3 position_at(std::uint32_t dart) const;

  void settle_vertex(std::uint32_t first);
  void fill_chart(std::uint32_t first, std::size_t chart, const LinearColumn& column) const;
  bool has_moved(std::uint32_t first) const;
  void gather_origins(std::uint32_t first);
  void choose_place(std::size_t chart, const Vec3& point);
  void find_carrier(std::size_t chart);
  void locate_in_chart(std::size_t chart, const Vec3& point, bool must_hold_point);

  void settle_cell(std::uint32_t dart, std::vector<std::string>& crossed);
  void continue_first_chart(const LinearColumn& column);

  CellTable* table_ = nullptr;
  std::uint32_t traits_ = 0;
  OldCells old_;
  LargeVector<Descent> descents_;
  Charts charts_;
  Stencil place_, candidate_;
  bool is_located_ = false;  // by locate_in_chart
  std::vector<std::uint32_t> carrier_, cell_darts_;
};

}  // namespace cleave::gmap_internal
