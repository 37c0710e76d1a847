#include "io/gltf/read_nodes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <ranges>

#include "io/gltf/accessor.h"
#include "io/gltf/extensions.h"

namespace cleave::io::gltf {
namespace {

/// In bytes, for the allowance: a visit to a node, or an instance.
constexpr std::size_t placement_cost = 512;

/// Of a quaternion (x, y, z, w), which need not have unit length.
Mat3 rotation_of(const std::vector<double>& quaternion) {
  const Vec3 v{quaternion[0], quaternion[1], quaternion[2]};
  const double w = quaternion[3];
  const double squared_length = dot(v, v) + w * w;
  if (squared_length == 0) return identity;

  // R = I + 2 (w K + K^2) / |q|^2, where K x = v cross x.
  const Mat3 k{0, -v[2], v[1], v[2], 0, -v[0], -v[1], v[0], 0};
  return identity + (2 / squared_length) * (w * k + k * k);
}

/// Each of the three may be empty.
Transform compose(const std::vector<double>& translation, const std::vector<double>& rotation,
                  const std::vector<double>& scale) {
  Transform transform;
  if (!scale.empty()) transform.linear = {scale[0], 0, 0, 0, scale[1], 0, 0, 0, scale[2]};
  if (!rotation.empty()) transform.linear = rotation_of(rotation) * transform.linear;
  if (!translation.empty()) transform.offset = {translation[0], translation[1], translation[2]};
  return transform;
}

Transform transform_of(const tinygltf::Node& node) {
  const std::vector<double>& m = node.matrix;  // by columns
  if (m.empty()) return compose(node.translation, node.rotation, node.scale);
  return {{m[0], m[4], m[8], m[1], m[5], m[9], m[2], m[6], m[10]}, {m[12], m[13], m[14]}};
}

/// Where a node has its mesh, in its own frame: once, unless it has instances.
std::vector<Transform> instances_of(Document& document, const tinygltf::Node& node) {
  const tinygltf::Value& attributes = member(member(node.extensions, extension::instancing), "attributes");
  constexpr std::array<std::pair<const char*, std::size_t>, 3> kinds{
      {{"TRANSLATION", 3}, {"ROTATION", 4}, {"SCALE", 3}}};

  std::array<std::optional<Accessor>, 3> arrays;
  std::optional<std::size_t> count;
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    const auto& [name, width] = kinds[k];
    if (!attributes.Has(name)) continue;
    const Accessor& array = arrays[k].emplace(document, index_in(member(attributes, name)));
    array.require_width(width, width, name);
    if (count && count != array.size()) throw InputError("the arrays of a node's instances differ in length");
    count = array.size();
  }
  if (!count) return {Transform{}};

  document.allowance.spend(*count, placement_cost + node.name.size(), "its instances");
  std::vector<Transform> instances;
  for (std::size_t row = 0; row < *count; ++row) {
    std::array<std::vector<double>, 3> values;
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      if (arrays[k]) arrays[k]->append_row(row, values[k]);
    }
    instances.push_back(compose(values[0], values[1], values[2]));
  }
  return instances;
}

/// Those of the default scene, or else of the first, or else all nodes that have no parent.
std::vector<int> find_roots(const tinygltf::Model& model) {
  if (!model.scenes.empty()) return item(model.scenes, std::max(model.defaultScene, 0), "scenes").nodes;

  std::vector<bool> is_child(model.nodes.size(), false);
  for (const tinygltf::Node& node : model.nodes) {
    for (const int child : node.children) {
      item(model.nodes, child, "nodes");
      is_child[child] = true;
    }
  }

  std::vector<int> roots;
  for (int node = 0; node < std::ssize(model.nodes); ++node) {
    if (!is_child[node]) roots.push_back(node);
  }
  if (roots.empty() && !model.nodes.empty()) throw InputError("its nodes form a cycle");
  return roots;
}

struct Visit {
  int node = 0;
  std::size_t depth = 0;
  Transform parent;
};

}  // namespace

std::size_t read_nodes(Document& document, Scene& scene) {
  const tinygltf::Model& model = document.model;
  if (model.scenes.size() > 1) scene.note_left_out("other scenes", model.scenes.size() - 1);

  // A file without nodes is a library of meshes.
  for (std::uint32_t mesh = 0; model.nodes.empty() && mesh < model.meshes.size(); ++mesh) {
    scene.placements.push_back({.geometry = mesh});
  }

  // Depth first, with a stack of our own, since a chain of nodes may be as long as the file.
  std::vector<Visit> pending;
  const auto plan = [&](const std::vector<int>& nodes, std::size_t depth, const Transform& parent) {
    document.allowance.spend(nodes.size(), placement_cost, "its nodes");
    for (const int node : std::views::reverse(nodes)) pending.push_back({node, depth, parent});
  };
  plan(find_roots(model), 0, {});

  std::vector<int> ancestors;
  std::vector<bool> is_ancestor(model.nodes.size(), false);
  std::size_t lost_names = 0;
  while (!pending.empty()) {
    const Visit visit = pending.back();
    pending.pop_back();
    const tinygltf::Node& node = item(model.nodes, visit.node, "nodes");

    for (; ancestors.size() > visit.depth; ancestors.pop_back()) is_ancestor[ancestors.back()] = false;
    if (is_ancestor[visit.node]) throw InputError(fmt::format("its nodes form a cycle through nodes[{}]", visit.node));
    ancestors.push_back(visit.node);
    is_ancestor[visit.node] = true;

    const Transform transform = visit.parent * transform_of(node);
    plan(node.children, visit.depth + 1, transform);
    if (node.mesh < 0) {
      if (!node.name.empty() && !node.children.empty()) ++lost_names;
      continue;
    }

    item(model.meshes, node.mesh, "meshes");
    document.allowance.spend(1, node.name.size(), "its nodes");
    for (const Transform& instance : instances_of(document, node)) {
      scene.placements.push_back({static_cast<std::uint32_t>(node.mesh), transform * instance, node.name});
    }
  }
  return lost_names;
}

}  // namespace cleave::io::gltf
