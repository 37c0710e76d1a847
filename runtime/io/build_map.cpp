#include "io/build_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>

namespace cleave::io {
namespace {

/// Tells apart sets of points, all but certainly; callers confirm a match.
struct Key {
  std::uint32_t lowest = abi::none;
  std::uint32_t item = 0;
  std::uint64_t hash = 0;
};

Key key_of(Corners corners, std::size_t item) {
  Key key{.item = static_cast<std::uint32_t>(item)};
  for (const std::uint32_t corner : corners) {
    key.lowest = std::min(key.lowest, corner);
    std::uint64_t mixed = (corner + std::uint64_t{1}) * 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 29U) * 0xBF58476D1CE4E5B9U;
    key.hash += mixed ^ mixed >> 32U;
  }
  return key;
}

/// Visits each run of equal keys, in time linear in their number: a counting sort on the lowest point comes first.
void for_each_group(const std::vector<Key>& keys, std::size_t points,
                    const std::function<void(std::span<const Key>)>& visit) {
  std::vector<std::size_t> ends(points + 1, 0);
  for (const Key& key : keys) ++ends[key.lowest + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Key> sorted(keys.size());
  for (const Key& key : keys) sorted[ends[key.lowest]++] = key;
  for (std::size_t point = 0, begin = 0; point < points; begin = ends[point++]) {
    std::span<Key> bucket = std::span(sorted).subspan(begin, ends[point] - begin);
    std::ranges::sort(bucket, {}, [](const Key& key) { return std::pair(key.hash, key.item); });
    while (!bucket.empty()) {
      const std::size_t run =
          std::ranges::find_if(bucket, [&](const Key& k) { return k.hash != bucket[0].hash; }) - bucket.begin();
      visit(bucket.first(run));
      bucket = bucket.subspan(run);
    }
  }
}

class Defects {
 public:
  void note(const std::string& kind, const std::function<std::string()>& example) {
    auto& [count, first] = kinds_[kind];
    if (count++ == 0) first = example();
  }
  void note_cell(const std::string& kind, std::size_t cell) {
    note(kind, [&] { return fmt::format("cell {}", cell + 1); });
  }
  void note_points(const std::string& kind, Corners corners) {
    note(kind, [&] {
      std::string text = corners.size() == 1 ? "point" : "points";
      for (const std::uint32_t corner : corners) text += fmt::format(" {}", corner + 1);
      return text;
    });
  }
  void report(const Warn& warn) const {
    for (const auto& [kind, found] : kinds_) warn(fmt::format("{}: {}, such as {}", kind, found.first, found.second));
  }

 private:
  std::map<std::string, std::pair<std::size_t, std::string>> kinds_;
};

/// Side s of a face has dart 2s at its start and 2s + 1 at its end.
class MapBuilder {
 public:
  explicit MapBuilder(const CellList& mesh)
      : mesh_(mesh), dimension_(std::ranges::count(mesh.shapes, Shape::Polygon) == std::ssize(mesh.shapes) ? 2 : 3) {}

  GMap build(const Warn& warn) {
    const std::vector<bool> skipped = skipped_cells();
    for (std::uint32_t cell = 0; cell < mesh_.size(); ++cell) {
      if (!skipped[cell]) add_cell(cell, static_cast<bool>(warn));
    }
    sew_facets();
    GMap map = GMap::from_links(dimension_, links_);
    links_ = {};
    embed(map);
    if (warn) defects_.report(warn);
    return map;
  }

 private:
  void link(int i, std::uint32_t a, std::uint32_t b) {
    links_[std::size_t{a} * (dimension_ + 1) + i] = b;
    links_[std::size_t{b} * (dimension_ + 1) + i] = a;
  }
  std::uint32_t alpha(int i, std::uint32_t dart) const { return links_[std::size_t{dart} * (dimension_ + 1) + i]; }
  std::uint32_t point_at(std::uint32_t dart) const { return tails_[(dart % 2 == 0 ? dart : alpha(1, dart)) / 2]; }
  Corners face(std::size_t index) const {
    return Corners(tails_).subspan(faces_[index], faces_[index + 1] - faces_[index]);
  }

  std::vector<bool> skipped_cells() {
    std::vector<bool> skipped(mesh_.size(), false);
    std::vector<Key> keys;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      skipped[cell] = mesh_.corners(cell).empty() || (dimension_ == 3 && mesh_.shapes[cell] == Shape::Polygon);
      if (skipped[cell]) defects_.note_cell("lower-dimensional cells, left out", cell);
      if (!skipped[cell] && mesh_.shapes[cell] != Shape::Polyhedron) keys.push_back(key_of(mesh_.corners(cell), cell));
    }
    for_each_group(keys, mesh_.points.size(), [&](std::span<const Key> group) {
      for (const Key& later : group.subspan(1)) {
        skipped[later.item] = std::ranges::is_permutation(mesh_.corners(group[0].item), mesh_.corners(later.item));
        if (skipped[later.item]) defects_.note_cell("repeated cells, kept once", later.item);
      }
    });
    return skipped;
  }

  /// A point repeated in a row counts once, so a collapsed hexahedron loads as the shape that it is.
  void add_face(Corners corners) {
    const std::size_t first = tails_.size();
    for (std::size_t k = 0; k < corners.size(); ++k) {
      if (corners[k] != corners[k + 1 == corners.size() ? 0 : k + 1]) tails_.push_back(corners[k]);
    }
    if (tails_.size() < first + 3) {
      tails_.resize(first);
      return;
    }
    if (tails_.size() >= abi::none / 2) throw InputError("the mesh is too large: a map holds 2147483646 darts");
    faces_.push_back(tails_.size());
    for (std::uint32_t dart = 2 * first; dart < 2 * tails_.size(); ++dart)
      links_.insert(links_.end(), dimension_ + 1, dart);
    for (std::uint32_t side = first; side < tails_.size(); ++side) {
      link(0, 2 * side, 2 * side + 1);
      link(1, 2 * side + 1, 2 * (side + 1 == tails_.size() ? first : side + 1));
    }
  }

  void add_cell(std::uint32_t cell, bool inspect) {
    const std::uint32_t first_side = tails_.size();
    const std::size_t first_face = faces_.size();
    mesh_.for_each_face(cell, [&](Corners corners) { add_face(corners); });
    if (faces_.size() - first_face < (dimension_ == 3 ? 4 : 1)) {
      defects_.note_cell("cells with too few distinct points, left out", cell);
      faces_.resize(first_face);
      tails_.resize(first_side);
      links_.resize(std::size_t{2} * first_side * (dimension_ + 1));
      return;
    }
    cells_.emplace_back(Dart{2 * first_side}, cell);
    if (dimension_ == 2) return;
    if (inspect && signed_measure(mesh_, cell) < 0) defects_.note_cell("inverted cells", cell);
    for (std::uint32_t a = first_side; a < tails_.size(); ++a) {
      const std::uint32_t head = point_at(2 * a + 1);
      for (std::uint32_t b = a + 1; b < tails_.size() && alpha(2, 2 * a) == 2 * a; ++b) {
        if (tails_[b] != head || point_at(2 * b + 1) != tails_[a] || alpha(2, 2 * b) != 2 * b) continue;
        link(2, 2 * a, 2 * b + 1);
        link(2, 2 * a + 1, 2 * b);
      }
    }
  }

  /// Pairs the darts of two facets, starting from two that are at one point. False if they do not fit.
  bool sew(std::uint32_t a, std::uint32_t b, std::size_t darts) {
    for (const bool writing : {false, true}) {
      std::uint32_t here = a;
      std::uint32_t there = b;
      for (std::size_t k = 0; k < darts; ++k) {
        if (writing) link(dimension_, here, there);
        if (!writing && point_at(here) != point_at(there)) return false;
        here = alpha(static_cast<int>(k % 2), here);
        there = alpha(static_cast<int>(k % 2), there);
      }
    }
    return true;
  }

  void sew_facets() {
    std::array<std::uint32_t, 2> ends{};
    const auto facet = [&](std::size_t index) {
      if (dimension_ == 3) return face(index);
      ends = {tails_[index], point_at(2 * index + 1)};
      return Corners(ends);
    };
    const auto first_dart = [&](std::uint32_t index) { return 2 * (dimension_ == 3 ? faces_[index] : index); };
    const auto darts = [&](std::uint32_t index) { return first_dart(index + 1) - first_dart(index); };
    std::vector<Key> keys(dimension_ == 3 ? faces_.size() - 1 : tails_.size());
    for (std::size_t index = 0; index < keys.size(); ++index) keys[index] = key_of(facet(index), index);
    for_each_group(keys, mesh_.points.size(), [&](std::span<const Key> group) {
      const std::uint32_t a = group[0].item;
      const std::uint32_t b = group.back().item;
      if (group.size() > 2) defects_.note_points("facets of more than two cells, cut apart", facet(a));
      if (group.size() != 2 || darts(a) != darts(b)) return;
      for (std::uint32_t twin = first_dart(b); twin < first_dart(b + 1); ++twin) {
        if (!sew(first_dart(a), twin, darts(a))) continue;
        if (twin % 2 == 0 && dimension_ == 2)
          defects_.note_points("edges between faces that are wound differently", facet(a));
        return;
      }
    });
  }

  static void add_field(GMap& map, const Field& field, Orbit orbit,
                        const std::vector<std::pair<Dart, std::uint32_t>>& rows) {
    std::string name = field.name;
    while (map.find_embedding(name)) name += '_';
    map.add_embedding({.name = name,
                       .type = field.type,
                       .orbit = orbit,
                       .merge = holds_reals(field.type) ? Merge::Mean : Merge::Keep});
    for (const auto& [dart, row] : rows) {
      const std::span<std::byte> bytes = map.bytes(name, dart);
      const double* value = &field.values[std::size_t{row} * width(field.type)];
      if (holds_reals(field.type)) {
        std::memcpy(bytes.data(), value, bytes.size());
      } else {
        const auto whole = static_cast<std::int64_t>(std::clamp(*value, -9e18, 9e18));
        std::memcpy(bytes.data(), &whole, bytes.size());
      }
    }
  }

  void embed(GMap& map) {
    map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(dimension_)});
    const Column<Vec3> position = map.column<Vec3>("position");
    std::vector<std::pair<Dart, std::uint32_t>> vertices;  // cells are numbered in the order of their lowest darts
    std::vector<bool> used(mesh_.points.size(), false);
    for (std::uint32_t dart = 0; dart < map.slot_count(); ++dart) {
      if (position.cell({dart}) != vertices.size()) continue;
      const std::uint32_t point = vertices.emplace_back(Dart{dart}, point_at(dart)).second;
      position[{dart}] = mesh_.points[point];
      if (used[point]) defects_.note_points("extra vertices made where cells meet in a point alone", {&point, 1});
      used[point] = true;
    }
    for (std::uint32_t point = 0; point < used.size(); ++point) {
      if (!used[point]) defects_.note_points("points that are no cell's corner, left out", {&point, 1});
    }
    for (const Field& field : mesh_.point_data) add_field(map, field, Orbit::vertex(dimension_), vertices);
    for (const Field& field : mesh_.cell_data) add_field(map, field, Orbit::cell(dimension_), cells_);
  }

  const CellList& mesh_;
  int dimension_;
  std::vector<std::uint32_t> tails_;     // the point at the start of each side
  std::vector<std::uint32_t> faces_{0};  // each face's first side, and the end
  std::vector<std::uint32_t> links_;
  std::vector<std::pair<Dart, std::uint32_t>> cells_;
  Defects defects_;
};

}  // namespace

GMap build_map(const CellList& mesh, const Warn& warn) { return MapBuilder(mesh).build(warn); }

}  // namespace cleave::io
