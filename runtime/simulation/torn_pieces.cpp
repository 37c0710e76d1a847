#include "simulation/torn_pieces.h"

#include <algorithm>
#include <numeric>

#include "mesh/conversion.h"
#include "mesh/export_map.h"

namespace cleave::simulation {
namespace {

/// Of a face's size: one whose centre is further than this from the first skin has been torn open.
constexpr double off_skin_share = 0.05;

const std::vector<double>& point_values(const mesh::CellList& piece, std::string_view name) {
  return std::ranges::find(piece.point_data, name, &mesh::Field::name)->values;
}

Vec3 vector_at(const std::vector<double>& values, std::size_t point) {
  return {values[3 * point], values[3 * point + 1], values[3 * point + 2]};
}

/// Leaves the polygons, which are at rest, with no data but `crack`.
void mark_cracks(mesh::CellList& piece, const mesh::TriangleTree* skin) {
  piece.point_data.clear();
  piece.corner_data.clear();
  piece.cell_data.clear();
  piece.catalogue = nullptr;
  if (skin == nullptr) return;

  std::vector<double>& cracks = piece.cell_data.emplace_back(mesh::Field{"crack", ValueType::Int}).values;
  for (std::size_t face = 0; face < piece.size(); ++face) {
    const double size = std::sqrt(norm(mesh::area_vector(piece.points, piece.corners(face))));
    const Vec3 centre = mesh::mean_point(piece.points, piece.corners(face));
    const bool is_on_skin = skin->nearest(centre, off_skin_share * size).has_value();
    cracks.push_back(is_on_skin ? outer_face : crack_face);
  }
}

void move_to_rest(mesh::CellList& piece) {
  const std::vector<double>& rest = point_values(piece, "rest_position");
  for (std::size_t point = 0; point < piece.points.size(); ++point) piece.points[point] = vector_at(rest, point);
}

/// The mass, and the place and the velocity of its centre.
Fragment bulk_of(const mesh::CellList& piece) {
  const std::vector<double>& masses = point_values(piece, "mass");
  const std::vector<double>& velocities = point_values(piece, "velocity");

  Fragment fragment{.mass = std::accumulate(masses.begin(), masses.end(), 0.0)};
  for (std::size_t point = 0; point < masses.size(); ++point) {
    const double share = masses[point] / fragment.mass;
    fragment.centre += share * piece.points[point];
    fragment.velocity += share * vector_at(velocities, point);
  }
  return fragment;
}

}  // namespace

mesh::CellList cells_at_rest(const GMap& map) { return mesh::export_map(map, {.position = "rest_position"}); }

mesh::CellList skin_at_rest(const GMap& map) {
  return mesh::export_map(map, {.surface = true, .position = "rest_position"});
}

std::vector<RestingPiece> pieces_at_rest(const GMap& map, const mesh::TriangleTree* skin) {
  const std::vector<mesh::CellList> wholes = mesh::split_components(cells_at_rest(map));
  std::vector<mesh::CellList> surfaces = mesh::split_components(skin_at_rest(map));

  std::vector<RestingPiece> pieces;
  for (std::size_t k = 0; k < wholes.size(); ++k) {
    mark_cracks(surfaces[k], skin);
    const std::vector<double>& masses = point_values(wholes[k], "mass");
    const double mass = std::accumulate(masses.begin(), masses.end(), 0.0);
    pieces.push_back({std::move(surfaces[k]), mass, mesh::measure(wholes[k])});
  }
  return pieces;
}

std::vector<MovingPiece> moving_pieces(const GMap& map, const mesh::TriangleTree* skin) {
  std::vector<MovingPiece> pieces;
  for (mesh::CellList& piece : mesh::split_components(mesh::export_map(map, {.surface = true}))) {
    std::vector<Vec3> shape = piece.points;
    move_to_rest(piece);
    mark_cracks(piece, skin);
    pieces.push_back({mesh::to_surface(piece, "crack"), std::move(shape), piece.size()});
  }
  return pieces;
}

std::vector<Fragment> torn_fragments(const GMap& map, const mesh::TriangleTree* skin) {
  std::vector<mesh::CellList> wholes = mesh::split_components(mesh::export_map(map));
  std::vector<MovingPiece> surfaces = moving_pieces(map, skin);

  std::vector<Fragment> fragments;
  for (std::size_t k = 0; k < wholes.size(); ++k) {
    Fragment& fragment = fragments.emplace_back(bulk_of(wholes[k]));
    move_to_rest(wholes[k]);
    fragment.measure = mesh::measure(wholes[k]);

    surfaces[k].surface.points = std::move(surfaces[k].shape);
    fragment.surface = std::make_shared<const Surface>(std::move(surfaces[k].surface));
  }
  return fragments;
}

}  // namespace cleave::simulation
