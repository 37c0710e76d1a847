#include "verify/inspection.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "math/vector.h"
#include "mesh/simplex.h"
#include "mesh/unwritable.h"

namespace cleave::verify {
namespace {

// Rounding alone can put a new point outside a cell that is thinner than this, relative to its size.
constexpr double thinness_limit = 1e-9;

// How far a value that is proven only to within rounding may differ, relative to the largest of its embedding.
constexpr double rounding_tolerance = 1e-12;

using Corners = std::array<Vec3, 4>;

std::int64_t orient(const Corners& p) {
  std::array<double, 12> coordinates{};
  for (std::size_t k = 0; k < coordinates.size(); ++k) coordinates[k] = p[k / 3][k % 3];
  return abi::cleave_orient_3d(coordinates.data());
}

struct ShapeDefects {
  std::set<std::string> folded, flat;  // places
  bool has_thin = false, is_oriented = false;
};

class Geometry {
 public:
  explicit Geometry(const GMap& map) : map_(map), n_(map.dimension()), position_(map.column<Vec3>("position")) {}

  ShapeDefects shape_defects() const {
    ShapeDefects defects{.is_oriented = n_ == 3 || is_planar()};
    for (const Dart cell : map_.cells(Orbit::cell(n_))) {
      const std::optional<Corners> p = corners(cell);
      defects.has_thin = defects.has_thin || (p && is_thin(*p));
      if (p && (n_ == 3 ? orient(*p) == 0 : normal(*p) == Vec3{})) defects.flat.insert(describe_centre(*p, n_ + 1));
    }

    // Two neighbours are folded if they lie on the same side of their common facet.
    for (const Dart facet : defects.is_oriented ? map_.cells(Orbit::facet(n_)) : std::vector<Dart>{}) {
      const std::optional<Corners> p = corners(facet);
      const std::optional<Corners> q = corners(map_.alpha(n_, facet));
      if (!map_.is_free(n_, facet) && p && q && !is_thin(*p) && !is_thin(*q) && overlap(*p, *q))
        defects.folded.insert(describe_centre(*p, n_));
    }
    return defects;
  }

 private:
  std::optional<Corners> corners(Dart dart) const {
    const auto darts = mesh::simplex_corners(map_, dart);
    if (!darts) return std::nullopt;
    Corners points{};
    std::ranges::transform(*darts, points.begin(), [&](Dart corner) { return position_[corner]; });
    return points;
  }

  /// A triangle of a curved surface has no way up, so it cannot be inverted.
  bool is_planar() const {
    std::optional<Corners> plane;
    for (const Dart cell : map_.cells(Orbit::cell(n_))) {
      if (!plane || is_thin(*plane)) plane = corners(cell);
    }
    return plane && std::ranges::all_of(map_.cells(Orbit::vertex(n_)), [&](Dart vertex) {
             return orient({(*plane)[0], (*plane)[1], (*plane)[2], position_[vertex]}) == 0;
           });
  }

  static Vec3 normal(const Corners& p) { return cross(p[1] - p[0], p[2] - p[0]); }

  bool is_thin(const Corners& p) const {
    const double size = std::max({norm(p[1] - p[0]), norm(p[2] - p[0]), norm(p[3] - p[0])});
    const double measure = n_ == 2 ? norm(normal(p)) * size : std::abs(dot(normal(p), p[3] - p[0]));
    return measure <= thinness_limit * size * size * std::max(size, norm(p[0]));
  }

  /// Two cells with their common facet first.
  bool overlap(const Corners& p, const Corners& q) const {
    return n_ == 3 ? orient(p) == orient(q) : dot(normal(p), normal(q)) > 0;
  }

  static std::string describe_centre(Corners p, int count) {
    std::sort(p.begin(), p.begin() + count);
    Vec3 centre{};
    for (int k = 0; k < count; ++k) centre += (1.0 / count) * p[k];
    return fmt::format("({:.6g})", fmt::join(centre, ", "));
  }

  const GMap& map_;
  int n_;
  Column<const Vec3> position_;
};

/// The edges, or triangles, that have the same vertices as an earlier one.
std::size_t duplicates(const GMap& map, int i) {
  const std::vector<std::uint32_t> vertex_of = map.label_cells(Orbit::vertex(map.dimension()));
  const std::vector<Dart> cells = map.cells(Orbit::i_cell(i, map.dimension()));
  std::set<std::set<std::uint32_t>> distinct;
  for (const Dart cell : cells) {
    std::set<std::uint32_t> vertices;
    for (const Dart dart : map.orbit(cell, i == 1 ? Orbit::of({0}) : Orbit::of({0, 1})))
      vertices.insert(vertex_of[dart.index]);
    distinct.insert(std::move(vertices));
  }
  return cells.size() - distinct.size();
}

/// Whether two links that must commute are one and the same at some dart.
bool has_fold(const GMap& map) {
  for (const Dart dart : map.darts()) {
    for (int i = 0; i <= map.dimension(); ++i) {
      for (int j = i + 2; j <= map.dimension(); ++j) {
        if (!map.is_free(i, dart) && map.alpha(i, dart) == map.alpha(j, dart)) return true;
      }
    }
  }
  return false;
}

std::string first_new(const std::set<std::string>& before, const std::set<std::string>& after) {
  return *std::ranges::find_if(after, [&](const std::string& place) { return !before.contains(place); });
}

GMap with_only(GMap map, const std::vector<std::string>& names) {
  for (const Embedding& embedding : map.embeddings()) {
    if (std::ranges::count(names, embedding.name) == 0) map.remove_embedding(embedding.name);
  }
  return map;
}

std::multiset<std::vector<double>> values_of(const GMap& map, const Embedding& embedding) {
  std::multiset<std::vector<double>> values;
  for (const Dart cell : map.cells(embedding.orbit)) {
    std::vector<double> value(width(embedding.type));
    if (holds_reals(embedding.type)) {
      std::memcpy(value.data(), map.bytes(embedding.name, cell).data(), value.size() * sizeof(double));
    } else {
      value[0] = static_cast<double>(map.column<std::int64_t>(embedding.name)[cell]);
    }
    values.insert(std::move(value));
  }
  return values;
}

std::string describe_change(const GMap& expected, const GMap& found, const std::string& name) {
  const Embedding embedding = *expected.find_embedding(name);
  const auto before = values_of(expected, embedding);
  const auto after = values_of(found, embedding);

  std::vector<std::vector<double>> lost;
  std::vector<std::vector<double>> gained;
  std::ranges::set_difference(before, after, std::back_inserter(lost));
  std::ranges::set_difference(after, before, std::back_inserter(gained));

  if (lost.empty() || gained.empty()) return fmt::format("the values of '{}' come back in other places", name);
  return fmt::format("'{}' does not come back: it was ({}), and is ({})", name, fmt::join(lost[0], ", "),
                     fmt::join(gained[0], ", "));
}

double largest_value(const GMap& map, const std::string& name) {
  double largest = 0;
  for (const std::vector<double>& value : values_of(map, *map.find_embedding(name))) {
    for (const double x : value) largest = std::max(largest, std::abs(x));
  }
  return largest;
}

}  // namespace

std::optional<std::string> new_defect(const GMap& before, const GMap& after, bool placed) {
  // Only what the rule adds counts: the map may have had defects before.
  if (placed) {
    const ShapeDefects was = Geometry(before).shape_defects();
    const ShapeDefects is = Geometry(after).shape_defects();
    if (was.is_oriented && is.folded.size() > was.folded.size())
      return "it inverts a cell: two now overlap at " + first_new(was.folded, is.folded);
    if (!was.has_thin && !is.flat.empty()) return "it makes a flat cell, at " + *is.flat.begin();
  }

  if (duplicates(after, 1) > duplicates(before, 1)) return "it makes a second edge between two vertices";
  if (duplicates(after, 2) > duplicates(before, 2)) return "it makes a second face on the same vertices";
  return std::nullopt;
}

std::optional<std::string> new_fold(const GMap& before, const GMap& after) {
  if (!has_fold(after) || !mesh::find_unwritable(before).empty()) return std::nullopt;

  const std::vector<mesh::UnwritablePlaces> places = mesh::find_unwritable(after);
  if (places.empty()) return std::nullopt;
  return "it folds an edge or a face onto itself, which makes a map that no mesh file can hold, with " +
         describe(after, places[0]);
}

std::optional<std::string> difference(const GMap& expected, const GMap& found, const std::vector<std::string>& exact,
                                      const std::vector<std::string>& rounded) {
  const auto agree = [&](const std::vector<std::string>& names, double tolerance) {
    return isomorphic(with_only(expected, names), with_only(found, names), tolerance);
  };

  if (!agree(exact, 0)) {
    if (!agree({}, 0)) return "the links do not come back";
    const auto culprit = std::ranges::find_if(exact, [&](const std::string& name) { return !agree({name}, 0); });
    return culprit != exact.end() ? describe_change(expected, found, *culprit)
                                  : "the embeddings come back out of step with each other";
  }

  for (const std::string& name : rounded) {
    if (!agree({name}, rounding_tolerance * std::max(1.0, largest_value(expected, name))))
      return describe_change(expected, found, name);
  }
  return std::nullopt;
}

}  // namespace cleave::verify
