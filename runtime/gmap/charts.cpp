#include "gmap/charts.h"

#include <algorithm>
#include <numeric>

namespace cleave::gmap_internal {

void Charts::find_members(const OldCells& old) {
  std::ranges::sort(corners_);
  corners_.erase(std::ranges::unique(corners_).begin(), corners_.end());

  cells_.clear();
  starts_.clear();
  for (std::size_t k = 0; k < corners_.size(); ++k) {
    const std::uint32_t cell = old.corners[corners_[k]].cell;
    if (!cells_.empty() && cells_.back() == cell) continue;
    cells_.push_back(cell);
    starts_.push_back(k);
  }
  starts_.push_back(corners_.size());
}

void Charts::divide(const OldCells& old, const LinearColumn& column) {
  charts_.resize(size());
  std::iota(charts_.begin(), charts_.end(), 0);
  disagreeing_.clear();

  for (std::size_t later = 1; later < size(); ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if (charts_[earlier] == charts_[later]) continue;

      bool touch = false;
      bool agree = true;
      for (const std::uint32_t a : corners(earlier)) {
        for (const std::uint32_t b : corners(later)) {
          if (old.corners[a].vertex != old.corners[b].vertex) continue;
          touch = true;
          agree = agree && old.agree(a, b, column);
        }
      }

      if (touch && agree) join(earlier, later);
      if (!agree) disagreeing_.emplace_back(earlier, later);
    }
  }
}

void Charts::join(std::size_t a, std::size_t b) {
  const std::size_t first = std::min(charts_[a], charts_[b]);
  const std::size_t second = std::max(charts_[a], charts_[b]);
  std::ranges::replace(charts_, second, first);
}

std::size_t Charts::member_of(std::uint32_t cell) const {
  return std::ranges::lower_bound(cells_, cell) - cells_.begin();
}

bool Charts::has_seam() const {
  return std::ranges::any_of(disagreeing_,
                             [&](const auto& pair) { return charts_[pair.first] != charts_[pair.second]; });
}

}  // namespace cleave::gmap_internal
