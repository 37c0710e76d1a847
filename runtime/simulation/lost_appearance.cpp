#include "simulation/lost_appearance.h"

#include <fmt/format.h>

#include <vector>

#include "mesh/appearance.h"

namespace cleave::simulation {
namespace {

/// The map's fields with no values, which is enough to tell what they are.
mesh::CellList field_headings(const GMap& map) {
  mesh::CellList headings;
  for (const Embedding& embedding : map.embeddings()) {
    const mesh::Field field{embedding.name, embedding.type};
    if (embedding.orbit == Orbit::vertex(map.dimension())) {
      headings.point_data.push_back(field);
    } else if (embedding.orbit == Orbit::cell(map.dimension())) {
      headings.cell_data.push_back(field);
    } else {
      headings.corner_data.push_back(field);
    }
  }
  return headings;
}

}  // namespace

std::optional<std::string> describe_lost_appearance(const GMap& map) {
  const mesh::CellList fields = field_headings(map);
  const auto catalogue = gmap_internal::catalogue_of(map);

  std::vector<std::string_view> lost;
  if (mesh::find_texture_coordinates(fields)) lost.emplace_back("texture coordinates");
  if (mesh::find_normals(fields)) lost.emplace_back("normals");
  if (mesh::find_colours(fields)) lost.emplace_back("colours");
  if (catalogue != nullptr && !catalogue->materials.empty()) lost.emplace_back("materials");
  if (lost.empty()) return std::nullopt;

  return fmt::format("its fragments and the animation do not keep its mesh's {}", fmt::join(lost, ", "));
}

}  // namespace cleave::simulation
