#include "io/gltf/flatten.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "io/gltf/join.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

namespace field_names = mesh::field_names;

// In bytes, for the allowance: a corner with its share of the points, without fields; and a placed part.
constexpr std::size_t corner_cost = 32;
constexpr std::size_t part_cost = 256;

/// The determinant times the inverse transpose, which exists even where the inverse does not.
Mat3 cofactors_of(const Mat3& m) {
  return from_rows(cross(row(m, 1), row(m, 2)), cross(row(m, 2), row(m, 0)), cross(row(m, 0), row(m, 1)));
}

/// Animations hide a node by scaling it to nothing.
void drop_empty_placements(Scene& scene) {
  const auto is_hidden = [](const Placement& placed) { return cofactors_of(placed.transform.linear) == Mat3{}; };
  scene.note_left_out("meshes that are scaled to nothing", std::erase_if(scene.placements, is_hidden));
  std::erase_if(scene.placements,
                [&](const Placement& placed) { return scene.geometries[placed.geometry].parts.empty(); });
}

/// One field without values for each name that a placed part has.
std::vector<mesh::Field> list_fields(const Scene& scene) {
  std::set<std::uint32_t> placed;
  for (const Placement& placement : scene.placements) placed.insert(placement.geometry);

  std::vector<mesh::Field> fields;
  for (const std::uint32_t geometry : placed) {
    for (const Part& part : scene.geometries[geometry].parts) {
      for (const mesh::Field& field : part.fields) {
        const auto same = [&](const mesh::Field& other) {
          return other.name == field.name && other.type == field.type;
        };
        if (std::ranges::none_of(fields, same)) fields.push_back({field.name, field.type});
        if (fields.size() > mesh::most_fields) {
          throw InputError(fmt::format("a mesh may have at most {} fields", mesh::most_fields));
        }
      }
    }
  }
  return fields;
}

void check_size(const Scene& scene, const std::vector<mesh::Field>& fields, Allowance& allowance) {
  std::size_t cost = corner_cost;
  for (const mesh::Field& field : fields) cost += sizeof(double) * width(field.type);

  const std::string what = "its placed meshes";
  std::size_t faces = 0;
  for (const Placement& placement : scene.placements) {
    for (const Part& part : scene.geometries[placement.geometry].parts) {
      allowance.spend(1, part_cost, what);
      allowance.spend(part.corners.size(), cost, what);
      faces += part.sides.size();
    }
  }
  if (faces > mesh::most_cells) {
    throw InputError(fmt::format("it has {} cells, and the limit is {}", faces, mesh::most_cells));
  }
}

void place_points(const Part& part, const Placement& placement, mesh::CellList& mesh) {
  for (const Vec3& point : part.points) {
    const Vec3 placed = placement.transform(point);
    if (!std::ranges::all_of(placed, [](double x) { return std::abs(x) <= largest_coordinate; })) {
      const std::string where = placement.name.empty() ? "a mesh" : "'" + system::plain_name(placement.name) + "'";
      throw InputError(
          fmt::format("{} has a coordinate that is not finite, or is above {}", where, largest_coordinate));
    }
    mesh.points.push_back(placed);
  }
}

/// A part that lacks a field is white and opaque, and otherwise zero.
void place_field(const Part& part, const Mat3& linear, mesh::Field& field) {
  const auto given = std::ranges::find_if(
      part.fields, [&](const mesh::Field& own) { return own.name == field.name && own.type == field.type; });
  if (given == part.fields.end()) {
    const double absent = field.name == colour_name || field.name == alpha_name ? 1 : 0;
    field.values.insert(field.values.end(), part.points.size() * width(field.type), absent);
    return;
  }
  if (field.name != field_names::corner_normal || field.type != ValueType::Vec3) {
    field.values.insert(field.values.end(), given->values.begin(), given->values.end());
    return;
  }

  // Normals go by the inverse transpose, of which only the direction matters.
  const Mat3 turn = (determinant(linear) < 0 ? -1.0 : 1.0) * cofactors_of(linear);
  for (std::size_t at = 0; at < given->values.size(); at += 3) {
    Vec3 normal = turn * Vec3{given->values[at], given->values[at + 1], given->values[at + 2]};
    normal = std::isfinite(norm(normal)) ? normalized(normal) : Vec3{};
    field.values.insert(field.values.end(), normal.begin(), normal.end());
  }
}

/// A mirror would turn the faces inside out, so they are then wound the other way.
void place_faces(const Part& part, bool is_mirrored, std::uint32_t first_point, mesh::CellList& mesh) {
  std::vector<std::uint32_t> face;
  std::size_t start = 0;
  for (const std::uint32_t sides : part.sides) {
    face.clear();
    for (std::size_t k = 0; k < sides; ++k) face.push_back(first_point + part.corners[start + k]);
    if (is_mirrored) std::reverse(face.begin() + 1, face.end());
    mesh.add(mesh::Shape::Polygon, face);
    start += sides;
  }
}

/// Numbers the objects and groups, and names them.
class Labeller {
 public:
  explicit Labeller(const Scene& scene) : scene_(scene) {}

  /// For the faces that have been added since the last call.
  void label(const Placement& placement, std::size_t faces) {
    const std::string& geometry = scene_.geometries[placement.geometry].name;
    objects_.resize(faces, object_of(placement.name, geometry));
    groups_.resize(faces, group_of(geometry));
  }

  void finish(mesh::CellList& mesh, mesh::Catalogue& catalogue) {
    mesh::add_unless_zero(mesh.cell_data, field_names::object, std::move(objects_));
    mesh::add_unless_zero(mesh.cell_data, field_names::group, std::move(groups_));
    if (!object_names_.empty()) catalogue.names[field_names::object] = std::move(object_names_);
    for (const auto& [name, number] : group_numbers_) catalogue.names[field_names::group][number] = name;
  }

 private:
  std::int64_t object_of(const std::string& node, const std::string& geometry) {
    if (node.empty() && scene_.placements.size() == 1) return 0;

    // A node without a name borrows its mesh's, with a number from the second time on.
    std::string name = system::plain_name(node);
    if (node.empty()) {
      name = geometry.empty() ? "object" : system::plain_name(geometry);
      const int uses = ++borrowed_[name];
      if (uses > 1) name += fmt::format("_{}", uses);
    }

    const std::int64_t number = std::ssize(object_names_) + 1;
    object_names_[number] = std::move(name);
    return number;
  }

  std::int64_t group_of(const std::string& geometry) {
    if (geometry.empty()) return 0;
    const std::int64_t next = std::ssize(group_numbers_) + 1;
    return group_numbers_.try_emplace(system::plain_name(geometry), next).first->second;
  }

  const Scene& scene_;
  std::vector<double> objects_, groups_;  // of each face
  gmap_internal::LabelNames object_names_;
  std::map<std::string, std::int64_t> group_numbers_;
  std::map<std::string, int> borrowed_;
};

}  // namespace

mesh::CellList flatten(Scene scene, Allowance& allowance) {
  drop_empty_placements(scene);
  mesh::CellList mesh;
  mesh.point_data = list_fields(scene);
  check_size(scene, mesh.point_data, allowance);

  Labeller labeller(scene);
  std::vector<double> materials;
  for (const Placement& placement : scene.placements) {
    const Mat3& linear = placement.transform.linear;
    for (const Part& part : scene.geometries[placement.geometry].parts) {
      place_faces(part, determinant(linear) < 0, mesh.points.size(), mesh);
      place_points(part, placement, mesh);
      for (mesh::Field& field : mesh.point_data) place_field(part, linear, field);
      materials.insert(materials.end(), part.materials.begin(), part.materials.end());
    }
    labeller.label(placement, mesh.size());
  }
  join_copies(scene, mesh);

  mesh::Catalogue catalogue{std::move(scene.materials), std::move(scene.images)};
  mesh::add_unless_zero(mesh.cell_data, field_names::material, std::move(materials));
  labeller.finish(mesh, catalogue);
  if (!catalogue.empty()) mesh.catalogue = std::make_shared<mesh::Catalogue>(std::move(catalogue));
  mesh.notes = std::move(scene.notes);
  return mesh;
}

}  // namespace cleave::io::gltf
