#include "meshing/grouped_skin.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "gmap/vertex_order.h"
#include "mesh/tetrahedron.h"
#include "mesh/traced_skin.h"
#include "mesh/triangle_tree.h"
#include "meshing/skin.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

/// A line of a group is sampled this often along an edge of the new mesh, so that it passes no vertex by.
constexpr double samples_per_edge = 2;

bool has_any(const std::vector<bool>& flags) { return std::ranges::count(flags, true) > 0; }

/// For each cell of the table of vertices, whether one of its darts is selected.
std::vector<bool> vertices_touched(const GMap& map, const std::vector<bool>& darts) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<bool> touched(position.values().size(), false);
  for (const Dart dart : map.darts()) {
    if (darts[dart.index]) touched[position.cell(dart)] = true;
  }
  return touched;
}

double mean_edge_length(const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  double sum = 0;
  for (const Dart dart : map.darts()) sum += norm(position[map.alpha(0, dart)] - position[dart]);
  return sum / static_cast<double>(map.dart_count());
}

/// Points at most `spacing` apart on the selected vertices and edges, but for those that are `covered` at both ends.
std::vector<Vec3> sample_lines(const GMap& map, const std::vector<bool>& darts, const std::vector<bool>& covered,
                               double spacing) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const std::vector<bool> is_covered = vertices_touched(map, covered);
  const std::vector<std::uint32_t> edge_of = map.label_cells(Orbit::edge(map.dimension()));
  std::vector<bool> is_sampled(map.slot_count(), false);

  std::vector<Vec3> samples;
  for (const Dart dart : map.darts()) {
    if (!darts[dart.index] || is_covered[position.cell(dart)]) continue;
    samples.push_back(position[dart]);

    const Dart end = map.alpha(0, dart);
    if (!darts[end.index] || is_sampled[edge_of[dart.index]]) continue;
    is_sampled[edge_of[dart.index]] = true;
    const Vec3 along = position[end] - position[dart];
    const auto steps = static_cast<int>(std::ceil(norm(along) / spacing));
    for (int k = 1; k < steps; ++k) samples.push_back(position[dart] + (1.0 * k / steps) * along);
  }
  return samples;
}

/// Selects the vertex that is nearest to each sample.
void select_nearest(std::span<const Vec3> vertices, const std::vector<Vec3>& samples, std::vector<bool>& selected) {
  std::vector<math::Bounds> boxes;
  for (const Vec3& vertex : vertices) boxes.push_back({vertex, vertex});
  const mesh::BoxTree tree(std::move(boxes));

  for (const Vec3& sample : samples) {
    system::throw_if_cancelled();
    std::uint32_t nearest = 0;
    double least = math::Bounds::huge;
    const auto may_be_nearer = [&](const math::Bounds& box) { return box.squared_distance(sample) < least; };
    tree.search(sample, may_be_nearer, [&](std::uint32_t vertex) {
      nearest = vertex;
      least = dot(vertices[vertex] - sample, vertices[vertex] - sample);
    });
    selected[nearest] = true;
  }
}

/// The darts of the selected faces of a map's skin.
std::vector<bool> selected_skin(const GMap& map, const std::vector<bool>& darts) {
  std::vector<bool> faces = mesh::wholly_selected(map, darts, Orbit::of({0, 1}));
  for (const Dart dart : map.darts()) {
    if (map.dimension() == 3 && !map.is_free(3, dart)) faces[dart.index] = false;
  }
  return faces;
}

}  // namespace

GroupedSkin::GroupedSkin(const GMap& given, std::span<const Group> groups, Target target)
    : given_(given), groups_(groups), target_(target), surface_(skin_of(given)) {
  if (groups.empty()) return;

  const mesh::TracedSkin skin = mesh::trace_skin(given);
  std::vector<std::vector<bool>> members(groups.size(), std::vector<bool>(surface_.size(), false));
  std::vector<bool> is_inclusion(surface_.size(), false);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (goes_by_volume(groups[g])) continue;
    std::vector<bool> triangles = mesh::selected_triangles(given, skin, groups[g].members.darts);
    if (groups[g].use != Group::Use::Region) {
      members[g] = std::move(triangles);
      continue;
    }

    const std::vector<mesh::Membership> memberships = mesh::memberships(skin.surface, triangles);
    for (std::size_t k = 0; k < memberships.size(); ++k) {
      if (memberships[k] == mesh::Membership::Inclusion) is_inclusion[k] = true;
    }
  }

  // The first label is that of a facet inside a solid, which has no tag and is in no group.
  labels_ = {{0, std::vector<bool>(groups.size(), false)}};
  std::map<Label, int> numbers{{labels_[0], 0}};
  Surface labelled{surface_.points};
  for (std::size_t k = 0; k < surface_.size(); ++k) {
    if (is_inclusion[k]) continue;
    Label label{surface_.labels[k]};
    for (const std::vector<bool>& triangles : members) label.is_in.push_back(triangles[k]);

    const auto [entry, is_new] = numbers.emplace(label, labels_.size());
    if (is_new) labels_.push_back(label);
    labelled.add(surface_.triangles[k], entry->second);
  }
  surface_ = std::move(labelled);
}

bool GroupedSkin::goes_by_volume(const Group& group) const {
  return target_ == Target::Tetrahedra && given_.dimension() == 3 && group.members.orbit == Orbit::cell(3);
}

bool GroupedSkin::is_crack(int label) const {
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (groups_[g].use == Group::Use::Crack && labels_[label].is_in[g]) return true;
  }
  return false;
}

std::vector<std::uint32_t> GroupedSkin::file_numbers() const {
  const Column<const Vec3> position = given_.column<Vec3>("position");
  std::vector<std::uint32_t> numbers;
  for (const Dart vertex : mesh::trace_skin(given_).vertices)
    numbers.push_back(gmap_internal::vertex_sort_key(given_, position.cell(vertex)) >> 32U);
  return numbers;
}

/// `faces` has the darts of the new faces that are in the group.
mesh::Selection GroupedSkin::carried_to_solid(const Group& group, const GMap& map, std::vector<bool> faces) const {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const std::vector<bool>& old_darts = group.members.darts;
  std::vector<bool> darts(map.slot_count(), false);

  if (goes_by_volume(group)) {
    const mesh::PointTest is_inside = mesh::cell_test(given_, old_darts);
    for (const Dart cell : map.cells(Orbit::cell(3))) {
      system::throw_if_cancelled();
      if (!is_inside(mesh::centre_of(mesh::corner_points(map, position, cell)))) continue;
      for (const Dart dart : map.orbit(cell, Orbit::cell(3))) darts[dart.index] = true;
    }
    return {Orbit::cell(3), std::move(darts)};
  }

  const bool is_of_faces = group.members.orbit == Orbit::face(given_.dimension());
  if (is_of_faces && has_any(faces)) return {Orbit::facet(3), std::move(faces)};

  // Any other group is one of vertices from here on. It takes those in the volumes that it filled.
  std::vector<bool> vertices = vertices_touched(map, faces);
  std::vector<bool> covered = has_any(faces) ? selected_skin(given_, old_darts) : std::vector(old_darts.size(), false);
  const std::vector<bool> volumes = mesh::wholly_selected(given_, old_darts, Orbit::cell(given_.dimension()));
  const bool has_volumes = given_.dimension() == 3 && has_any(volumes);
  if (has_volumes) {
    const mesh::PointTest is_inside = mesh::cell_test(given_, volumes);
    for (std::size_t k = 0; k < vertices.size(); ++k) vertices[k] = vertices[k] || is_inside(position.values()[k]);
    for (std::size_t k = 0; k < covered.size(); ++k) covered[k] = covered[k] || volumes[k];
  }

  // Its lines and lone vertices are gone, and the nearest new vertices stand in for them.
  const std::vector<Vec3> samples = sample_lines(given_, old_darts, covered, mean_edge_length(map) / samples_per_edge);
  if (samples.empty() && !has_volumes) return {Orbit::facet(3), std::move(faces)};
  select_nearest(position.values(), samples, vertices);

  for (const Dart dart : map.darts()) darts[dart.index] = vertices[position.cell(dart)];
  return {Orbit::vertex(3), std::move(darts)};
}

void GroupedSkin::carry_groups(GMap& map) const {
  if (groups_.empty()) return;

  const char* name = target_ == Target::Surface ? "tag" : "facet_tag";
  std::vector<std::int64_t> label_of(map.slot_count(), 0);
  if (map.find_embedding(name)) {
    const Column<std::int64_t> tags = map.column<std::int64_t>(name);
    for (const Dart dart : map.darts()) label_of[dart.index] = tags[dart];
    for (const Dart dart : map.darts()) tags[dart] = labels_[label_of[dart.index]].tag;
  }

  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const Group& group = groups_[g];
    if (group.use == Group::Use::Region || map.find_embedding(group.embedding)) continue;

    mesh::Selection members{Orbit::face(map.dimension()), std::vector<bool>(map.slot_count(), false)};
    for (const Dart dart : map.darts()) members.darts[dart.index] = labels_[label_of[dart.index]].is_in[g];
    if (target_ == Target::Tetrahedra) members = carried_to_solid(group, map, std::move(members.darts));

    map.add_embedding({.name = group.embedding, .type = ValueType::Int, .orbit = members.orbit, .merge = Merge::Keep});
    const Column<std::int64_t> is_member = map.column<std::int64_t>(group.embedding);
    for (const Dart dart : map.darts()) is_member[dart] = static_cast<std::int64_t>(members.darts[dart.index]);
  }
}

}  // namespace cleave::meshing
