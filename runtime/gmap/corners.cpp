#include "gmap/corners.h"

#include <algorithm>
#include <utility>

#include "gmap/session.h"

namespace cleave::gmap_internal {

void CornerFollower::note(CellTable& table, std::span<const std::uint32_t> origins,
                          std::span<const std::uint32_t> around) {
  table_ = &table;
  old_.note(table, origins, around);
}

void CornerFollower::follow(const std::uint32_t* heirs, std::size_t old_count, std::uint32_t traits,
                            std::vector<std::string>& crossed) {
  traits_ = traits;
  list_descents(heirs, old_count);

  // Each vertex is settled when the head of its chain comes up.
  const CellTable& vertices = *old_.vertices;
  chain_descents(vertices);
  for (std::uint32_t k = 0; k < descents_.size(); ++k) {
    if (vertices.notes[vertices.index[descents_[k].dart]] == k) settle_vertex(k);
  }
  unchain_descents(vertices);
  if ((traits & abi::corners_straddle) == 0) return;

  chain_descents(*table_);
  for (std::size_t k = 0; k < old_.origin_corners.size(); ++k) settle_cell(heirs[k], crossed);
  unchain_descents(*table_);
}

void CornerFollower::list_descents(const std::uint32_t* heirs, std::size_t old_count) {
  descents_.clear();
  descents_.reserve(old_.origin_corners.size());
  for (std::size_t k = 0; k < old_.origin_corners.size(); ++k) {
    descents_.push_back({.dart = heirs[k], .origin = old_.origin_corners[k], .is_at_origin = k < old_count});
  }

  // Corners outside the match stem from themselves. They matter only where their vertex or their cell has changed.
  if (!old_.has_fans() && (traits_ & abi::corners_straddle) == 0) return;
  for (std::uint32_t corner = 0; corner < old_.corners.size(); ++corner) {
    const OldCorner& old = old_.corners[corner];
    if (survives(old)) descents_.push_back({.dart = old.dart.index, .origin = corner, .is_at_origin = true});
  }
}

/// Links the descents that lie in one cell of a table, in their order. The table's notes hold each chain's head.
void CornerFollower::chain_descents(const CellTable& by) {
  for (std::uint32_t k = descents_.size(); k-- > 0;) {
    descents_[k].next = std::exchange(by.notes[by.index[descents_[k].dart]], k);
  }
}

void CornerFollower::unchain_descents(const CellTable& by) const {
  for (const Descent& descent : descents_) by.notes[by.index[descent.dart]] = abi::none;
}

bool CornerFollower::survives(const OldCorner& corner) const {
  return table_->storage->generations[corner.dart.index] == corner.dart.generation;
}

Vec3 CornerFollower::position_at(std::uint32_t dart) const {
  if (old_.position == nullptr) return {};
  const double* point = old_.position->reals + std::size_t{3} * old_.vertices->index[dart];
  return {point[0], point[1], point[2]};
}

// ---- Vertices -------------------------------------------------------------------------------------------------------

void CornerFollower::settle_vertex(std::uint32_t first) {
  if (descents_[first].is_at_origin && !has_moved(first)) {
    for (std::uint32_t k = first; k != abi::none; k = descents_[k].next) {
      for (const LinearColumn& column : old_.columns) {
        const Descent& descent = descents_[k];
        std::memcpy(column.store->value(table_->index[descent.dart]), old_.value(descent.origin, column),
                    column.store->value_size());
      }
    }
    return;
  }

  gather_origins(first);
  const Vec3 point = position_at(descents_[first].dart);

  for (const LinearColumn& column : old_.columns) {
    charts_.divide(old_, column);
    for (std::size_t chart = 0; chart < charts_.size(); ++chart) {
      if (charts_.chart(chart) != chart) continue;

      choose_place(chart, point);
      fill_chart(first, chart, column);
    }
  }
}

/// Gives the value at place_ to a vertex's corners in one chart.
void CornerFollower::fill_chart(std::uint32_t first, std::size_t chart, const LinearColumn& column) const {
  std::uint32_t filled = abi::none;
  for (std::uint32_t k = first; k != abi::none; k = descents_[k].next) {
    const std::uint32_t corner = table_->index[descents_[k].dart];
    if (corner == filled) continue;
    if (charts_.chart(charts_.member_of(old_.corners[descents_[k].origin].cell)) != chart) continue;

    if (filled == abi::none) {
      place_.evaluate(old_, column, corner);
    } else {
      column.store->copy(filled, corner);
    }
    filled = corner;
  }
}

/// Whether an old vertex has split or merged, and is no longer where its corners' values belong.
bool CornerFollower::has_moved(std::uint32_t first) const {
  const OldCorner& first_origin = old_.corners[descents_[first].origin];
  if (first_origin.fan == abi::none) return false;

  const Vec3 point = position_at(descents_[first].dart);
  bool has_merged = false;
  bool is_elsewhere = old_.position == nullptr;
  for (std::uint32_t k = first; k != abi::none; k = descents_[k].next) {
    const OldCorner& origin = old_.corners[descents_[k].origin];
    has_merged = has_merged || origin.vertex != first_origin.vertex;
    is_elsewhere = is_elsewhere || origin.position != point;
  }
  return is_elsewhere && (has_merged || (traits_ & abi::corners_move) == 0);
}

void CornerFollower::gather_origins(std::uint32_t first) {
  charts_.clear();
  std::uint32_t last_fan = abi::none;
  for (std::uint32_t k = first; k != abi::none; k = descents_[k].next) {
    const Descent& descent = descents_[k];
    charts_.add(descent.origin);

    // The cells that a collapse has deleted are what joined the charts of the edge's ends.
    const std::uint32_t fan = old_.corners[descent.origin].fan;
    if (!descent.is_at_origin || fan == abi::none || fan == last_fan) continue;
    last_fan = fan;
    for (const std::uint32_t corner : old_.fan(fan)) {
      if (!survives(old_.corners[corner])) charts_.add(corner);
    }
  }
  charts_.find_members(old_);
}

/// Sets place_ to where a vertex lies in one chart.
void CornerFollower::choose_place(std::size_t chart, const Vec3& point) {
  find_carrier(chart);
  place_.set_mean(carrier_);

  const bool projects = (traits_ & abi::corners_project) != 0;
  const bool is_placed_by_rule = (traits_ & abi::corners_move) != 0 && !projects;
  if (old_.position == nullptr || is_placed_by_rule || place_.is_at(old_, point)) return;

  locate_in_chart(chart, point, true);
  if (is_located_ || !projects) return;

  place_.set_projection(old_, carrier_, point);
  place_.clamp();
}

/// Sets carrier_ to the corners of the old vertex, edge or cell in which the rule puts a vertex. They are the origins
/// in the chart's cell that has most; but of these only the ones that all cells share, if there are any.
void CornerFollower::find_carrier(std::size_t chart) {
  std::size_t fullest = chart;
  for (std::size_t member = chart; member < charts_.size(); ++member) {
    const bool has_more = charts_.corners(member).size() > charts_.corners(fullest).size();
    if (charts_.chart(member) == chart && has_more) fullest = member;
  }

  const auto is_shared = [&](std::uint32_t corner) {
    const auto is_at_same_vertex = [&](std::uint32_t other) {
      return old_.corners[other].vertex == old_.corners[corner].vertex;
    };
    for (std::size_t member = 0; member < charts_.size(); ++member) {
      if (member != fullest && std::ranges::none_of(charts_.corners(member), is_at_same_vertex)) return false;
    }
    return true;
  };

  const std::span<const std::uint32_t> corners = charts_.corners(fullest);
  carrier_.clear();
  std::ranges::copy_if(corners, std::back_inserter(carrier_), is_shared);
  if (carrier_.empty()) carrier_.assign(corners.begin(), corners.end());
}

/// Sets place_ to the point in the chart's cell that holds it most deeply, and is_located_ to whether there was one.
void CornerFollower::locate_in_chart(std::size_t chart, const Vec3& point, bool must_hold_point) {
  is_located_ = false;
  for (std::size_t member = chart; member < charts_.size(); ++member) {
    if (charts_.chart(member) != chart) continue;

    candidate_.locate(old_, charts_.cell(member), point);
    if (must_hold_point && !(candidate_.is_inside() && candidate_.is_at(old_, point))) continue;
    if (is_located_ && candidate_.depth() <= place_.depth()) continue;
    std::swap(place_, candidate_);
    is_located_ = true;
  }
}

// ---- Cells that lie across a seam -----------------------------------------------------------------------------------

void CornerFollower::settle_cell(std::uint32_t dart, std::vector<std::string>& crossed) {
  const auto head_at = [&](std::uint32_t each) { return table_->notes[table_->index[each]]; };
  if (descents_[head_at(dart)].is_visited) return;

  list_corners(*table_, dart, cell_darts_, [&](std::uint32_t each) {
    return head_at(each) != abi::none && !std::exchange(descents_[head_at(each)].is_visited, true);
  });

  // Here all corners of the old cells count, since a seam may run along any edge between them.
  carrier_.clear();
  for (const std::uint32_t each : cell_darts_) {
    for (std::uint32_t k = head_at(each); k != abi::none; k = descents_[k].next) {
      carrier_.push_back(old_.corners[descents_[k].origin].cell);
    }
  }
  std::ranges::sort(carrier_);
  carrier_.erase(std::ranges::unique(carrier_).begin(), carrier_.end());
  if (carrier_.size() < 2) return;

  charts_.clear();
  for (const std::uint32_t cell : carrier_) {
    for (std::uint32_t corner = old_.first_corner(cell); corner < old_.first_corner(cell + 1); ++corner) {
      charts_.add(corner);
    }
  }
  charts_.find_members(old_);

  // Normals may differ within a face, as they do beside a crease.
  for (const LinearColumn& column : old_.columns) {
    if (column.store->role == Role::Normal) continue;
    charts_.divide(old_, column);
    if (!charts_.has_seam()) continue;

    if (old_.position != nullptr) continue_first_chart(column);
    const std::string& name = column.store->embedding.name;
    if (std::ranges::count(crossed, name) == 0) crossed.push_back(name);
  }
}

/// Gives the corners of cell_darts_ that stem from other charts the values that the first would have there.
void CornerFollower::continue_first_chart(const LinearColumn& column) {
  for (const std::uint32_t dart : cell_darts_) {
    bool is_in_first = true;
    for (std::uint32_t k = table_->notes[table_->index[dart]]; k != abi::none; k = descents_[k].next) {
      const std::size_t member = charts_.member_of(old_.corners[descents_[k].origin].cell);
      is_in_first = is_in_first && charts_.chart(member) == 0;
    }
    if (is_in_first) continue;

    locate_in_chart(0, position_at(dart), false);
    if (column.store->role == Role::Colour) place_.clamp();  // beyond its ends there are no colours
    place_.evaluate(old_, column, table_->index[dart]);
  }
}

}  // namespace cleave::gmap_internal

namespace cleave::abi {

using gmap_internal::CellTable;
using gmap_internal::Session;

void cleave_note_corners(Context* context, Cells* cells, const std::uint32_t* origins, std::int64_t count,
                         const std::uint32_t* around, std::int64_t around_count) {
  auto& table = static_cast<CellTable&>(*cells);
  if (!table.follower) table.follower = std::make_shared<gmap_internal::CornerFollower>();
  table.follower->note(table, std::span(origins, count), std::span(around, around_count));

  // These corners may change though they lie outside the match.
  gmap_internal::Journal& journal = Session::of(context).journal;
  if (!journal.is_open()) return;
  for (const gmap_internal::OldCorner& corner : table.follower->old_cells().corners) {
    journal.save_cells(table, {&corner.dart.index, 1});
  }
}

void cleave_follow_corners(Context* context, Cells* cells, const std::uint32_t* heirs, std::int64_t old_count,
                           std::uint32_t traits) {
  static_cast<CellTable&>(*cells).follower->follow(heirs, old_count, traits, Session::of(context).crossed_seams);
}

}  // namespace cleave::abi
