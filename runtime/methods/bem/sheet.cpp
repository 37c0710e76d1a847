#include "methods/bem/sheet.h"

#include <numeric>
#include <set>

#include "mesh/build_map.h"
#include "mesh/conversion.h"

namespace cleave::bem {
namespace {

/// The rules that add a patch with one, two and three nodes beyond an edge of the front.
constexpr std::array patch_rules{"contract_edge", "advance_edge", "subdivide_edge"};

GMap numbered_map(const Surface& triangles) {
  mesh::CellList cells = mesh::to_cells(triangles);
  std::vector<double>& numbers = cells.point_data.emplace_back(mesh::Field{"node", ValueType::Int}).values;
  numbers.resize(cells.points.size());
  std::iota(numbers.begin(), numbers.end(), 0);

  GMap map = mesh::build_map(cells);
  map.remove_embedding("position");
  return map;
}

}  // namespace

Sheet::Sheet(const Surface& triangles) : map_(numbered_map(triangles)), mesh_(triangles) {
  // In a map that has just been built, the even darts are those that start their edges.
  for (std::uint32_t slot = 0; slot < map_.slot_count(); slot += 2) {
    const Dart edge{slot};
    if (map_.is_free(2, edge)) border_edges_[{start_node(edge), end_node(edge)}] = edge;
  }
}

std::vector<std::vector<std::uint32_t>> Sheet::borders() const {
  std::vector<std::vector<std::uint32_t>> loops;
  std::set<Dart> seen;
  for (const auto& [ends, first] : border_edges_) {
    if (seen.contains(first)) continue;

    std::vector<std::uint32_t>& loop = loops.emplace_back();
    Dart edge = first;
    while (!seen.contains(edge)) {
      seen.insert(edge);
      loop.push_back(start_node(edge));

      // Turn about the edge's end, through the sheet, to the next edge of the border.
      edge = next_edge(edge);
      while (!map_.is_free(2, edge)) edge = map_.alpha(1, map_.alpha(2, edge));
    }
  }
  return loops;
}

std::uint32_t Sheet::apex(std::uint32_t a, std::uint32_t b) const {
  const Dart towards_apex = map_.alpha(1, border_edges_.at({a, b}));
  return start_node(map_.alpha(0, towards_apex));
}

std::uint32_t Sheet::add_point(const Vec3& point) {
  mesh_.points.push_back(point);
  return mesh_.points.size() - 1;
}

/// Copies a new patch from the map to the mesh: the triangle of this edge, and then those beyond its other two edges.
/// The patch is read back, and not assumed, since a user's rule may have made other triangles than ours.
void Sheet::read_patch(Dart edge, std::vector<Dart>& free_edges) {
  const Dart second = next_edge(edge);
  const Dart third = next_edge(second);
  mesh_.add({start_node(edge), start_node(second), start_node(third)});

  for (const Dart side : {second, third}) {
    if (map_.is_free(2, side)) {
      free_edges.push_back(side);
    } else {
      read_patch(twin_edge(side), free_edges);
    }
  }
}

/// A free edge of a new patch is sewn to a neighbouring patch if that has the same edge the other way. Otherwise it is
/// on the border, at least until the next patch comes.
void Sheet::sew_to_neighbours(Rules& rules, const std::vector<Dart>& free_edges) {
  for (const Dart edge : free_edges) {
    const auto twin = border_edges_.extract({end_node(edge), start_node(edge)});
    if (twin) {
      rules.apply(rules.module().find("join_patches", 2, {}), std::array{map_.alpha(0, edge), twin.mapped()});
    } else {
      border_edges_[{start_node(edge), end_node(edge)}] = edge;
    }
  }
}

/// Adds the triangles between the border edge from a to b and the nodes `beyond` it, which are listed from a's side.
void Sheet::add_patch(Rules& rules, std::uint32_t a, std::uint32_t b, const std::vector<std::uint32_t>& beyond) {
  const Dart edge = border_edges_.extract({a, b}).mapped();
  Rules::Arguments nodes;
  for (const std::uint32_t node : beyond) nodes.emplace_back(std::int64_t{node});

  // A quadrilateral should be cut along its shorter diagonal. The rule cuts from b, unless it is applied from the other
  // end of the edge.
  const std::vector<Vec3>& points = mesh_.points;
  const bool is_mirrored =
      beyond.size() == 2 && norm(points[a] - points[beyond[1]]) < norm(points[b] - points[beyond[0]]);
  if (is_mirrored) std::swap(nodes[0], nodes[1]);
  const Dart hook = is_mirrored ? map_.alpha(0, edge) : edge;

  const char* const rule = patch_rules[beyond.size() - 1];
  const Handle old_triangle = map_.handle(edge);
  const bool has_applied = rules.apply(rules.module().find(rule), hook, nodes).has_value();
  if (!has_applied || !map_.resolve(old_triangle)) {
    throw InputError(std::string("the rule '") + rule + "' must apply at every edge of a front, and keep its triangle");
  }

  std::vector<Dart> free_edges;
  read_patch(twin_edge(edge), free_edges);
  sew_to_neighbours(rules, free_edges);
}

void Sheet::grow(const std::vector<std::vector<NodeMove>>& fronts, const CompiledModule& module,
                 const Kernels& kernels) {
  Rules rules(module, map_, kernels);
  for (const std::vector<NodeMove>& moves : fronts) {
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const NodeMove& a = moves[k];
      const NodeMove& b = moves[(k + 1) % moves.size()];

      // The new nodes beyond this edge. There are none where the front stands still.
      std::vector<std::uint32_t> beyond;
      if (a.to != a.from) beyond.push_back(a.to);
      if (a.middle) beyond.push_back(*a.middle);
      if (b.to != b.from && b.to != a.to) beyond.push_back(b.to);

      if (!beyond.empty()) add_patch(rules, a.from, b.from, beyond);
    }
  }
}

}  // namespace cleave::bem
