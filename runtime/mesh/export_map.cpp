#include "mesh/export_map.h"

#include <algorithm>
#include <map>
#include <utility>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"
#include "gmap/vertex_order.h"
#include "gmap/winding.h"
#include "math/vector.h"
#include "mesh/group_fields.h"
#include "mesh/point_sets.h"
#include "system/text_file.h"

namespace cleave::mesh {
namespace {

/// Whether an orbit has one value at each corner of a polygon.
bool is_on_corners(Orbit orbit) { return orbit.contains(1) && !orbit.contains(0); }

class Exporter {
 public:
  Exporter(const GMap& map, const ExportOptions& options)
      : map_(map),
        options_(options),
        position_(map.column<Vec3>(options.position)),
        winding_(gmap_internal::wind(map)),
        numbers_(position_.values().size(), abi::none),
        visited_(map.slot_count(), false),
        has_corner_data_(std::ranges::any_of(map.embeddings(), [&](const Embedding& embedding) {
          return is_on_corners(embedding.orbit) && embedding.orbit != Orbit::vertex(map.dimension());
        })) {}

  CellList run() {
    const std::vector<Dart> cells = map_.cells(Orbit::cell(map_.dimension()));
    if (map_.dimension() == 3) turn_outwards(cells);

    for (const Dart cell : cells) {
      if (map_.dimension() == 2) {
        add_polygon(forward_dart(cell));
      } else {
        add_volume(cell);
      }
    }

    if (options_.in_file_order) sort_points();
    mesh_.catalogue = gmap_internal::catalogue_of(map_);

    if (open_faces_ > 0) warn("faces that are not closed polygons are left out: " + std::to_string(open_faces_));
    if (options_.warn) find_closed_cracks();
    for (const Embedding& embedding : map_.embeddings()) add_data(embedding);
    if (!facet_groups_.empty()) add_facet_tags();
    return std::move(mesh_);
  }

 private:
  void warn(const std::string& text) const {
    if (options_.warn) options_.warn(text);
  }
  Dart next(Dart dart) const { return map_.alpha(1, map_.alpha(0, dart)); }
  Dart forward_dart(Dart dart) const { return winding_.starts_edge[dart.index] ? dart : map_.alpha(0, dart); }
  bool is_first_side(Dart face) const {
    return std::ranges::min(map_.orbit(face, Orbit::side(3))) == std::ranges::min(map_.orbit(face, Orbit::face(3)));
  }

  /// Lists a dart that starts an edge in each face of a volume, all wound alike. Returns whether the volume is closed.
  bool find_faces(Dart cell) {
    bool closed = true;
    faces_.clear();
    darts_.clear();
    pending_.assign(1, forward_dart(cell));

    while (!pending_.empty()) {
      const Dart face = pending_.back();
      pending_.pop_back();
      if (visited_[face.index]) continue;
      faces_.push_back(face);
      for (Dart dart = face; !visited_[dart.index]; dart = next(dart)) {
        for (const Dart end : {dart, map_.alpha(0, dart)}) {
          darts_.push_back(end);
          visited_[end.index] = true;
          closed = closed && !map_.is_free(0, end) && !map_.is_free(1, end) && !map_.is_free(2, end);
        }
        pending_.push_back(map_.alpha(2, map_.alpha(0, dart)));
      }
    }

    for (const Dart dart : darts_) visited_[dart.index] = false;
    return closed;
  }

  /// Reverses each component whose closed volumes sum to less than nothing.
  void turn_outwards(const std::vector<Dart>& cells) {
    std::vector<double> volumes(cells.size(), 0);
    for (const Dart cell : cells) {
      if (!find_faces(cell)) continue;
      // Each triangle of a face's fan adds six times the signed volume of its tetrahedron with the origin.
      const Vec3 origin = position_[cell];
      for (const Dart face : faces_) {
        for (Dart dart = next(face); next(dart) != face && dart != face; dart = next(dart)) {
          volumes[winding_.component[cell.index]] +=
              dot(position_[face] - origin, cross(position_[dart] - origin, position_[next(dart)] - origin));
        }
      }
    }

    for (const Dart cell : cells) {
      if (volumes[winding_.component[cell.index]] < 0) winding_.starts_edge[cell.index].flip();
    }
  }

  std::uint32_t point(Dart dart) {
    std::uint32_t& number = numbers_[position_.cell(dart)];
    if (number == abi::none) {
      number = vertices_.size();
      vertices_.push_back(dart);
      mesh_.points.push_back(position_[dart]);
    }
    return number;
  }

  void sort_points() {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order;  // each point's key, and its number so far
    order.reserve(vertices_.size());
    for (const Dart vertex : vertices_) {
      order.emplace_back(gmap_internal::vertex_sort_key(map_, position_.cell(vertex)), order.size());
    }
    std::ranges::sort(order);

    const std::vector<Dart> unsorted = vertices_;
    for (std::uint32_t number = 0; number < order.size(); ++number) {
      const Dart vertex = unsorted[order[number].second];
      vertices_[number] = vertex;
      mesh_.points[number] = position_[vertex];
      numbers_[position_.cell(vertex)] = number;
    }
    mesh_.renumber_points([&](std::uint32_t point) { return numbers_[position_.cell(unsorted[point])]; });
  }

  /// Replaces `darts` by one for each side. There are none unless the face is a closed polygon.
  void find_ring(Dart face, std::vector<Dart>& darts) const {
    darts.clear();
    do {
      if (map_.is_free(0, face) || map_.is_free(1, face)) {
        darts.clear();
        return;
      }
      darts.push_back(face);
      face = next(face);
    } while (face != darts[0]);
  }

  void add(Shape shape, const std::vector<std::uint32_t>& corners, Dart dart) {
    mesh_.add(shape, corners);
    mesh_.components.push_back(winding_.component[dart.index]);
    cells_.push_back(dart);
  }

  void add_polygon(Dart face) {
    find_ring(face, ring_);
    if (ring_.size() < 3) {
      ++open_faces_;
      return;
    }

    points_.clear();
    for (const Dart dart : ring_) points_.push_back(point(dart));
    add(Shape::Polygon, points_, face);
    if (!has_corner_data_) return;

    gmap_internal::make_room(corners_, ring_.size());
    corners_.insert(corners_.end(), ring_.begin(), ring_.end());
  }

  /// A standard shape is a base, wound as seen from inside, and then the points above its corners.
  bool add_standard(const std::vector<std::vector<Dart>>& rings) {
    const auto arity = [](const std::vector<Dart>& darts) { return darts.size(); };
    const auto triangles = std::ranges::count(rings, 3, arity);
    const auto quads = std::ranges::count(rings, 4, arity);
    Shape shape = Shape::Polyhedron;
    if (triangles == 4 && quads < 2) shape = quads == 0 ? Shape::Tetrahedron : Shape::Pyramid;
    if (triangles == 2 && quads == 3) shape = Shape::Wedge;
    if (triangles == 0 && quads == 6) shape = Shape::Hexahedron;
    if (shape == Shape::Polyhedron || triangles + quads != std::ssize(rings)) return false;

    std::vector<Dart> base =
        *std::ranges::find(rings, shape == Shape::Tetrahedron || shape == Shape::Wedge ? 3 : 4, arity);
    std::reverse(base.begin() + 1, base.end());
    std::vector<std::uint32_t> corners;
    corners.reserve(8);
    for (const Dart dart : base) corners.push_back(point(dart));
    // A tetrahedron and a pyramid have one apex; the others have a point above each corner.
    for (const Dart dart : std::span(base).first(triangles == 4 ? 1 : base.size())) {
      corners.push_back(point(map_.alpha(0, map_.alpha(1, map_.alpha(2, dart)))));
    }

    if (std::ranges::any_of(corners, [&](std::uint32_t c) { return std::ranges::count(corners, c) > 1; })) return false;
    add(shape, corners, base[0]);
    return true;
  }

  void add_volume(Dart volume) {
    const bool closed = find_faces(volume);
    if (closed && !options_.surface) {
      add_solid();
      return;
    }

    for (const Dart face : faces_) {
      if (map_.is_free(3, face) || (!closed && is_first_side(face))) add_polygon(face);
    }
  }

  void add_solid() {
    rings_.resize(faces_.size());
    for (std::size_t k = 0; k < faces_.size(); ++k) find_ring(faces_[k], rings_[k]);
    if (add_standard(rings_)) return;

    // Any other solid is a list of faces, each a count and then its points.
    std::vector<std::uint32_t> stream;
    for (const std::vector<Dart>& darts : rings_) {
      stream.push_back(darts.size());
      for (const Dart dart : darts) stream.push_back(point(dart));
    }
    add(Shape::Polyhedron, stream, faces_[0]);
  }

  /// Empty unless all its points are written.
  std::vector<std::uint32_t> facet_corners(Dart facet) const {
    const Dart start = forward_dart(facet);
    std::vector<Dart> darts{start, map_.alpha(0, start)};
    if (map_.dimension() == 3) find_ring(start, darts);

    std::vector<std::uint32_t> corners;
    for (const Dart dart : darts) {
      corners.push_back(numbers_[position_.cell(dart)]);
      if (corners.back() == abi::none) return {};
    }
    return corners;
  }

  void add_facet_tags() {
    std::size_t left_out = 0;
    for (const Dart facet : map_.cells(Orbit::facet(map_.dimension()))) {
      const auto is_tagged = [&](const auto& ranked) { return ranked.second[facet] != 0; };
      if (std::ranges::none_of(facet_groups_, is_tagged)) continue;

      const std::size_t before = mesh_.facets.size();
      const std::vector<std::uint32_t> corners = facet_corners(facet);
      for (const auto& [rank, groups] : facet_groups_) add_tagged_facet(mesh_.facets, corners, groups[facet]);
      if (mesh_.facets.size() == before) ++left_out;
    }

    if (left_out > 0) {
      warn("'facet_tag' is left out on facets that are not written, or have more than four sides: " +
           std::to_string(left_out));
    }
  }

  /// Two cells that are apart, but still share all the vertices of a facet, look sewn in any list of vertices.
  void find_closed_cracks() const {
    std::vector<Dart> open = map_.cells(Orbit::facet(map_.dimension()));
    std::erase_if(open, [&](Dart facet) { return !map_.is_free(map_.dimension(), facet); });

    std::size_t cracks = 0;
    for_each_group(
        open.size(), mesh_.points.size(), [&](std::size_t k) { return PointSet(facet_corners(open[k]), k); },
        [&](std::span<const PointSet> group) { cracks += static_cast<std::size_t>(group.size() == 2); });
    if (cracks > 0)
      warn("cracks that split no vertex are closed again, since only .gmap can hold them: " + std::to_string(cracks));
  }

  void add_data(const Embedding& embedding) {
    if (embedding.name == options_.position || embedding.name == "position") return;
    const std::optional<std::size_t> rank = group_field_rank("facet_tag", embedding.name);
    if (rank && embedding.type == ValueType::Int && embedding.orbit == Orbit::facet(map_.dimension())) {
      facet_groups_.emplace(*rank, map_.column<std::int64_t>(embedding.name));
      return;
    }

    const bool has_only_polygons = corners_.size() == mesh_.all_corners.size();
    if (embedding.orbit == Orbit::vertex(map_.dimension())) {
      mesh_.point_data.push_back(field_at(embedding, vertices_));
    } else if (embedding.orbit == Orbit::cell(map_.dimension())) {
      mesh_.cell_data.push_back(field_at(embedding, cells_));
    } else if (is_on_corners(embedding.orbit) && has_only_polygons) {
      mesh_.corner_data.push_back(field_at(embedding, corners_));
    } else {
      warn("'" + system::plain_name(embedding.name) + "' is on " + to_string(embedding.orbit) +
           ", which only .gmap can hold");
    }
  }

  Field field_at(const Embedding& embedding, const std::vector<Dart>& darts) const {
    const gmap_internal::Storage& storage = gmap_internal::Storage::of(map_);
    const gmap_internal::ColumnStore& column = *storage.find_column(embedding.name);
    const std::uint32_t* cell_of = storage.find_table(embedding.orbit)->index;
    const std::size_t count = width(embedding.type);

    Field field{system::plain_name(embedding.name), embedding.type};
    gmap_internal::make_room(field.values, darts.size() * count);
    for (const Dart dart : darts) {
      const std::size_t cell = cell_of[dart.index];
      if (holds_reals(embedding.type)) {
        field.values.insert(field.values.end(), column.reals + cell * count, column.reals + (cell + 1) * count);
      } else {
        field.values.push_back(static_cast<double>(column.integers[cell]));
      }
    }
    return field;
  }

  const GMap& map_;
  const ExportOptions& options_;
  Column<const Vec3> position_;
  gmap_internal::Winding winding_;
  std::vector<std::uint32_t> numbers_;
  std::vector<bool> visited_;
  bool has_corner_data_;
  std::vector<Dart> faces_, darts_, pending_, vertices_, corners_, cells_;
  std::map<std::size_t, Column<const std::int64_t>> facet_groups_;  // by rank
  std::size_t open_faces_ = 0;

  // Of the cell at hand, kept so that no cell allocates.
  std::vector<Dart> ring_;
  std::vector<std::vector<Dart>> rings_;
  std::vector<std::uint32_t> points_;

  CellList mesh_;
};

}  // namespace

CellList export_map(const GMap& map, const ExportOptions& options) {
  const std::optional<Embedding> position = map.find_embedding(options.position);
  if (!position || position->type != ValueType::Vec3 || position->orbit != Orbit::vertex(map.dimension())) {
    throw InputError("the map has no '" + options.position + "', a vec3 on each vertex: only .gmap can hold it");
  }
  return Exporter(map, options).run();
}

}  // namespace cleave::mesh
