#include "gmap/roles.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace cleave::gmap_internal {
namespace {

constexpr double unit_tolerance = 0.02;   // normals that are stored as bytes are this far from length 1
constexpr double shortest_normal = 1e-9;  // a shorter blend of unit vectors has no direction to speak of

std::string in_lower_case(std::string name) {
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return name;
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

double length_of(const Vec3& v) { return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

bool has_usual_policies(const ColumnStore& column) {
  const Embedding& embedding = column.embedding;
  const bool merges_as_usual =
      embedding.merge == Merge::Mean || (embedding.merge == Merge::Keep && !holds_reals(embedding.type));
  return embedding.split == Split::Copy && merges_as_usual && embedding.fill == Fill::Inherit && !column.is_derived;
}

/// By its name in lower case.
ColumnStore* find_sibling(const CellTable& table, const std::string& name, ValueType type) {
  for (const auto& column : table.columns) {
    if (column->embedding.type == type && in_lower_case(column->embedding.name) == name) return column.get();
  }
  return nullptr;
}

/// An int is a channel of a colour only if the table has the other channels too.
bool is_colour(const CellTable& table, const Embedding& embedding) {
  const std::string name = in_lower_case(embedding.name);
  const bool says_colour = contains(name, "color") || contains(name, "colour") || contains(name, "rgb");
  if (holds_reals(embedding.type)) return says_colour || name.ends_with("alpha");
  if (embedding.type != ValueType::Int) return false;

  // As in red, diffuse_red, or RGBA_0.
  using Channels = std::array<const char*, 4>;
  for (const Channels& channels : {Channels{"red", "green", "blue", "alpha"}, Channels{"_0", "_1", "_2", "_3"}}) {
    for (const std::string_view channel : channels) {
      if (!name.ends_with(channel) || (channel.starts_with('_') && !says_colour)) continue;
      const std::string stem = name.substr(0, name.size() - channel.size());
      const auto is_there = [&](const char* other) { return find_sibling(table, stem + other, ValueType::Int); };
      if (std::ranges::all_of(std::span(channels).first(3), is_there)) return true;
    }
  }
  return false;
}

bool is_declared(const Embedding& embedding, const Manifest& manifest) {
  const auto declares_it = [&](const DeclaredEmbedding& declared) { return declared.embedding.name == embedding.name; };
  return std::ranges::any_of(manifest.columns, declares_it);
}

/// The groups that a file's vertices are in.
bool is_marker(const Embedding& embedding, int dimension) {
  const bool has_its_name = embedding.name == "marker" || embedding.name.starts_with("extra_marker_");
  return has_its_name && embedding.type == ValueType::Int && embedding.orbit == Orbit::vertex(dimension);
}

/// A module that declares a label says itself what new facets get, unless that label is a file's tag. In a 3-map that
/// stands for a surface, these are on the edges.
bool is_tag(const Embedding& embedding, int dimension, const Manifest& manifest) {
  if (holds_reals(embedding.type)) return false;

  const bool is_on_facets = embedding.orbit == Orbit::facet(dimension);
  if (embedding.name == "facet_tag" || embedding.name.starts_with("extra_facet_tag_")) {
    return is_on_facets || embedding.orbit == Orbit::edge(dimension);
  }
  return is_on_facets && !is_declared(embedding, manifest);
}

Role role_of(const CellTable& table, const ColumnStore& column, const Manifest& manifest) {
  const Embedding& embedding = column.embedding;
  if (!has_usual_policies(column)) return Role::Plain;

  if (is_named_as_normal(embedding.name, embedding.type)) return Role::Normal;
  if (is_colour(table, embedding)) return Role::Colour;
  if (is_marker(embedding, table.storage->dimension) && !is_declared(embedding, manifest)) return Role::Marker;
  return is_tag(embedding, table.storage->dimension, manifest) ? Role::Tag : Role::Plain;
}

/// PLY spells a normal as three reals.
void add_spelt_normal(CellTable& table) {
  const std::array parts{find_sibling(table, "nx", ValueType::Real), find_sibling(table, "ny", ValueType::Real),
                         find_sibling(table, "nz", ValueType::Real)};
  const auto fits = [](const ColumnStore* part) { return part != nullptr && has_usual_policies(*part); };
  if (std::ranges::all_of(parts, fits)) table.normals.push_back({.columns = parts});
}

double& coordinate(const NormalColumns& normal, std::uint32_t cell, std::size_t axis) {
  const ColumnStore& column = *normal.columns[axis];
  return column.embedding.type == ValueType::Vec3 ? column.reals[std::size_t{3} * cell + axis] : column.reals[cell];
}

Vec3 normal_in(const NormalColumns& normal, std::uint32_t cell) {
  return {coordinate(normal, cell, 0), coordinate(normal, cell, 1), coordinate(normal, cell, 2)};
}

}  // namespace

bool is_named_as_normal(const std::string& name, ValueType type) {
  return type == ValueType::Vec3 && contains(in_lower_case(name), "normal");
}

void assign_roles(Storage& storage, const Manifest& manifest) {
  for (const auto& table : storage.tables) {
    table->normals.clear();
    table->linear_count = 0;

    for (const auto& column : table->columns) {
      column->role = role_of(*table, *column, manifest);
      column->is_linear = is_corner_orbit(table->orbit, storage.dimension) && has_usual_policies(*column);
      if (column->is_linear) ++table->linear_count;
      if (column->role == Role::Normal)
        table->normals.push_back({.columns = {column.get(), column.get(), column.get()}});
    }
    add_spelt_normal(*table);
  }
}

bool is_unit(const Vec3& vector) { return std::abs(length_of(vector) - 1) <= unit_tolerance; }

Vec3 renormalized(const Vec3& blend, const Vec3& source) {
  const double length = length_of(blend);
  if (blend == source || length < shortest_normal) return source;  // a copy stays exact
  return {blend[0] / length, blend[1] / length, blend[2] / length};
}

void UnitNormals::remember(std::uint32_t source) {
  for (NormalColumns& normal : table_.normals) normal.source = normal_in(normal, source);
}

void UnitNormals::renormalize(std::uint32_t target) const {
  for (const NormalColumns& normal : table_.normals) {
    if (!is_unit(normal.source)) continue;
    const Vec3 unit = renormalized(normal_in(normal, target), normal.source);
    for (std::size_t axis = 0; axis < unit.size(); ++axis) coordinate(normal, target, axis) = unit[axis];
  }
}

}  // namespace cleave::gmap_internal
