#include "methods/bem/sheet.h"

#include <numeric>
#include <set>

#include "mesh/build_map.h"
#include "mesh/conversion.h"

namespace cleave::bem {
namespace {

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
  for (std::uint32_t slot = 0; slot < map_.slot_count(); slot += 2) {  // the even darts start their edges
    if (map_.is_free(2, {slot})) front_[{node({slot}), node(map_.alpha(0, {slot}))}] = {slot};
  }
}

std::vector<std::vector<std::uint32_t>> Sheet::borders() const {
  std::vector<std::vector<std::uint32_t>> loops;
  std::set<Dart> seen;
  for (const auto& [ends, first] : front_) {
    if (seen.contains(first)) continue;
    std::vector<std::uint32_t>& loop = loops.emplace_back();
    for (Dart dart = first; seen.insert(dart).second;) {
      loop.push_back(node(dart));
      dart = map_.alpha(1, map_.alpha(0, dart));
      while (!map_.is_free(2, dart)) dart = map_.alpha(1, map_.alpha(2, dart));
    }
  }
  return loops;
}

std::uint32_t Sheet::apex(std::uint32_t a, std::uint32_t b) const {
  return node(map_.alpha(0, map_.alpha(1, front_.at({a, b}))));
}

std::uint32_t Sheet::add_point(const Vec3& point) {
  mesh_.points.push_back(point);
  return mesh_.points.size() - 1;
}

/// Takes the triangle whose first edge starts at this dart, and those beyond its other two.
void Sheet::read_patch(Dart dart, std::vector<Dart>& free_edges) {
  const Dart second = map_.alpha(1, map_.alpha(0, dart));
  const Dart third = map_.alpha(1, map_.alpha(0, second));
  mesh_.add({node(dart), node(second), node(third)});
  for (const Dart edge : {second, third}) {
    if (map_.is_free(2, edge)) {
      free_edges.push_back(edge);
    } else {
      read_patch(map_.alpha(0, map_.alpha(2, edge)), free_edges);
    }
  }
}

void Sheet::add_patch(Rules& rules, std::uint32_t a, std::uint32_t b, const std::vector<std::uint32_t>& beyond) {
  const Dart edge = front_.extract({a, b}).mapped();
  Rules::Arguments nodes;
  for (const std::uint32_t point : beyond) nodes.emplace_back(std::int64_t{point});
  // From the other end, a quadrilateral gets its other diagonal.
  const std::vector<Vec3>& at = mesh_.points;
  const bool is_mirrored = beyond.size() == 2 && norm(at[a] - at[beyond[1]]) < norm(at[b] - at[beyond[0]]);
  if (is_mirrored) std::swap(nodes[0], nodes[1]);
  constexpr std::array names{"contract_edge", "advance_edge", "subdivide_edge"};
  const Handle kept = map_.handle(edge);
  if (!rules.apply(rules.module().find(names[beyond.size() - 1]), is_mirrored ? map_.alpha(0, edge) : edge, nodes) ||
      !map_.resolve(kept)) {
    throw InputError(std::string("the rule '") + names[beyond.size() - 1] +
                     "' must apply at every edge of a front, and keep its triangle");
  }
  std::vector<Dart> free_edges;
  read_patch(map_.alpha(0, map_.alpha(2, edge)), free_edges);
  for (const Dart free : free_edges) {
    const Dart end = map_.alpha(0, free);
    if (const auto twin = front_.extract({node(end), node(free)})) {
      rules.apply(rules.module().find("join_patches", 2, {}), std::array{end, twin.mapped()});
    } else {
      front_[{node(free), node(end)}] = free;
    }
  }
}

void Sheet::grow(const std::vector<std::vector<NodeMove>>& fronts, const CompiledModule& module,
                 const Kernels& kernels) {
  Rules rules(module, map_, kernels);
  for (const std::vector<NodeMove>& moves : fronts) {
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const NodeMove& a = moves[k];
      const NodeMove& b = moves[(k + 1) % moves.size()];
      std::vector<std::uint32_t> beyond;
      if (a.to != a.from) beyond.push_back(a.to);
      if (a.middle) beyond.push_back(*a.middle);
      if (b.to != b.from && b.to != a.to) beyond.push_back(b.to);
      if (!beyond.empty()) add_patch(rules, a.from, b.from, beyond);
    }
  }
}

}  // namespace cleave::bem
