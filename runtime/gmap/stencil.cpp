#include "gmap/stencil.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "gmap/barycentric.h"
#include "gmap/roles.h"

namespace cleave::gmap_internal {
namespace {

// A point counts as on a cell if it is off by less than this share of the cell's size, or by the rounding of its
// coordinates, which is below this share of their size.
constexpr double on_cell_tolerance = 1e-7;
constexpr double coordinate_rounding = 1e-14;

double gap_between(const Vec3& a, const Vec3& b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

void add_scaled(Vec3& sum, double weight, const Vec3& point) {
  for (std::size_t axis = 0; axis < sum.size(); ++axis) sum[axis] += weight * point[axis];
}

/// How far a point is from the span of a simplex.
double height_over(std::span<const Vec3> simplex, const Vec3& point) {
  const Weights weights = barycentric(simplex, point);
  Vec3 foot{};
  for (std::size_t k = 0; k < simplex.size(); ++k) add_scaled(foot, weights[k], simplex[k]);
  return gap_between(foot, point);
}

}  // namespace

void Stencil::set_mean(std::span<const std::uint32_t> corners) {
  depth_ = 1 / static_cast<double>(corners.size());
  terms_.clear();
  for (const std::uint32_t corner : corners) terms_.push_back({corner, depth_});
}

/// A simplex stands for the corners: it starts at the nearest, and each further corner is the one most out of its span.
void Stencil::set_projection(const OldCells& old, std::span<const std::uint32_t> corners, const Vec3& point) {
  const auto position = [&](std::uint32_t corner) -> const Vec3& { return old.corners[corner].position; };
  const auto gap = [&](std::uint32_t corner) { return gap_between(position(corner), point); };
  terms_.assign(1, {std::ranges::min(corners, {}, gap), 1});

  std::array<Vec3, 4> simplex{position(terms_[0].corner)};
  const std::size_t most_corners = std::min<std::size_t>(old.are_volumes ? 4 : 3, corners.size());
  while (terms_.size() < most_corners) {
    const auto height = [&](std::uint32_t corner) {
      return height_over(std::span(simplex).first(terms_.size()), position(corner));
    };
    const std::uint32_t next = std::ranges::max(corners, {}, height);
    if (height(next) <= on_cell_tolerance * gap_between(simplex[0], position(next))) break;

    simplex[terms_.size()] = position(next);
    terms_.push_back({next, 0});
  }

  const Weights weights = barycentric(std::span(simplex).first(terms_.size()), point);
  for (std::size_t k = 0; k < terms_.size(); ++k) terms_[k].weight = weights[k];
  depth_ = std::ranges::min(terms_, {}, &Term::weight).weight;
  drop_negligible_terms();
}

void Stencil::locate(const OldCells& old, std::uint32_t cell, const Vec3& point) {
  const std::uint32_t first = old.first_corner(cell);
  const std::uint32_t end = old.first_corner(cell + 1);

  depth_ = -HUGE_VAL;
  if (!old.are_volumes && end - first > 3) locate_in_polygon(old, first, end, point);
  if (depth_ > -HUGE_VAL) return;

  cell_corners_.resize(end - first);
  std::iota(cell_corners_.begin(), cell_corners_.end(), first);
  set_projection(old, cell_corners_, point);

  // The simplex covers only a part of a larger volume, so the rest counts as inside too.
  if (old.are_volumes && cell_corners_.size() > 4) depth_ = std::max(depth_, 0.0);
}

void Stencil::locate_in_polygon(const OldCells& old, std::uint32_t first, std::uint32_t end, const Vec3& point) {
  const double share = 1.0 / (end - first);
  Vec3 centre{};
  for (std::uint32_t corner = first; corner < end; ++corner) add_scaled(centre, share, old.corners[corner].position);

  // The triangle that holds the point most deeply.
  const auto after = [&](std::uint32_t corner) { return corner + 1 == end ? first : corner + 1; };
  std::uint32_t best = first;
  Weights weights{};
  for (std::uint32_t corner = first; corner < end; ++corner) {
    const std::array triangle{old.corners[corner].position, old.corners[after(corner)].position, centre};
    const Weights found = barycentric(triangle, point);
    const double least = std::min({found[0], found[1], found[2]});
    if (!std::isfinite(found[0]) || least <= depth_) continue;
    best = corner;
    weights = found;
    depth_ = least;
  }

  terms_.clear();
  for (std::uint32_t corner = first; corner < end; ++corner) terms_.push_back({corner, share * weights[2]});
  terms_[best - first].weight += weights[0];
  terms_[after(best) - first].weight += weights[1];
  drop_negligible_terms();
}

/// So that a place on an edge depends on that edge's ends alone.
void Stencil::drop_negligible_terms() {
  const auto is_negligible = [](const Term& term) { return std::abs(term.weight) < negligible_weight; };
  if (!std::ranges::all_of(terms_, is_negligible)) std::erase_if(terms_, is_negligible);
}

void Stencil::clamp() {
  double total = 0;
  for (Term& term : terms_) {
    term.weight = std::max(term.weight, 0.0);
    total += term.weight;
  }
  for (Term& term : terms_) term.weight /= total;
}

bool Stencil::is_at(const OldCells& old, const Vec3& point) const {
  const OldCorner& first = old.corners[terms_[0].corner];
  double size = 0;
  for (std::uint32_t corner = old.first_corner(first.cell); corner < old.first_corner(first.cell + 1); ++corner) {
    size = std::max(size, gap_between(old.corners[corner].position, first.position));
  }

  Vec3 place{};
  for (const Term& term : terms_) add_scaled(place, term.weight, old.corners[term.corner].position);
  return gap_between(place, point) <= on_cell_tolerance * size + coordinate_rounding * gap_between(point, {});
}

bool Stencil::is_inside() const { return depth_ >= -on_cell_tolerance; }

/// Offsets from the heaviest corner, so that equal values stay exact.
void Stencil::evaluate(const OldCells& old, const LinearColumn& column, std::uint32_t target) const {
  const ColumnStore& store = *column.store;
  const abi::Word* heaviest = old.value(std::ranges::max(terms_, {}, &Term::weight).corner, column);

  if (!holds_reals(store.embedding.type)) {
    double blend = 0;
    for (const Term& term : terms_) blend += term.weight * static_cast<double>(*old.value(term.corner, column));
    store.integers[target] = store.role == Role::Colour ? std::llround(blend) : *heaviest;
    return;
  }

  const std::size_t count = width(store.embedding.type);
  double* value = store.reals + target * count;
  for (std::size_t part = 0; part < count; ++part) {
    const auto base = std::bit_cast<double>(heaviest[part]);
    value[part] = base;
    for (const Term& term : terms_) {
      const abi::Word other = old.value(term.corner, column)[part];
      if (other != heaviest[part]) value[part] += term.weight * (std::bit_cast<double>(other) - base);
    }
  }

  if (store.role != Role::Normal) return;
  Vec3 source{};
  std::memcpy(source.data(), heaviest, sizeof source);
  if (is_unit(source)) std::ranges::copy(renormalized({value[0], value[1], value[2]}, source), value);
}

}  // namespace cleave::gmap_internal
