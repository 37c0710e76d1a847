/// \file
/// Some old cells, grouped into charts: sets within which one column has no seam.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "gmap/old_cells.h"

namespace cleave::gmap_internal {

/// A *member* is an old cell with those of its corners that count. Members are numbered from 0.
class Charts {
 public:
  void clear() { corners_.clear(); }
  /// In any order, and as often as it comes.
  void add(std::uint32_t corner) { corners_.push_back(corner); }
  /// Ends the adding.
  void find_members(const OldCells& old);

  /// Two members lie in one chart if they have a vertex in common, and agree at all such vertices.
  void divide(const OldCells& old, const LinearColumn& column);

  std::size_t size() const { return cells_.size(); }
  std::uint32_t cell(std::size_t member) const { return cells_[member]; }
  std::size_t member_of(std::uint32_t cell) const;
  std::span<const std::uint32_t> corners(std::size_t member) const {
    return std::span(corners_).subspan(starts_[member], starts_[member + 1] - starts_[member]);
  }

  /// A chart is known by its first member.
  std::size_t chart(std::size_t member) const { return charts_[member]; }
  /// Whether two charts have a vertex in common.
  bool has_seam() const;

 private:
  void join(std::size_t a, std::size_t b);

  std::vector<std::uint32_t> corners_, cells_;
  std::vector<std::size_t> starts_, charts_;
  std::vector<std::pair<std::size_t, std::size_t>> disagreeing_;
};

}  // namespace cleave::gmap_internal
