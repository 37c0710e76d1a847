#include "io/gltf/scene.h"

#include <algorithm>

namespace cleave::io::gltf {

void Scene::note_images(const std::vector<std::string>& image_notes) {
  constexpr std::size_t most_shown = 10;
  for (std::size_t k = 0; k < std::min(image_notes.size(), most_shown); ++k) notes.push_back(image_notes[k]);
  if (image_notes.size() > most_shown) {
    notes.push_back("further textures of which only the name is kept: " +
                    std::to_string(image_notes.size() - most_shown));
  }
}

std::vector<std::uint32_t> compact(std::vector<std::uint32_t>& corners, std::size_t row_count) {
  std::vector<std::uint32_t> rows;

  // A table of all rows would cost too much for a small primitive in a large shared array.
  if (row_count > 2 * corners.size()) {
    rows = corners;
    std::ranges::sort(rows);
    rows.erase(std::ranges::unique(rows).begin(), rows.end());
    for (std::uint32_t& corner : corners) corner = std::ranges::lower_bound(rows, corner) - rows.begin();
    return rows;
  }

  std::vector<std::uint32_t> places(row_count, abi::none);
  for (const std::uint32_t corner : corners) places[corner] = 0;
  for (std::uint32_t row = 0; row < row_count; ++row) {
    if (places[row] == abi::none) continue;
    places[row] = rows.size();
    rows.push_back(row);
  }
  for (std::uint32_t& corner : corners) corner = places[corner];
  return rows;
}

void add_colours(std::size_t set, std::size_t channels, const std::vector<double>& values, Part& part) {
  const std::string suffix = set == 0 ? "" : "_" + std::to_string(set + 1);
  mesh::Field colour{colour_name + suffix, ValueType::Vec3};
  mesh::Field alpha{alpha_name + suffix, ValueType::Real};
  for (std::size_t at = 0; at < values.size(); ++at) (at % channels < 3 ? colour : alpha).values.push_back(values[at]);

  part.fields.push_back(std::move(colour));
  const bool is_opaque = std::ranges::all_of(alpha.values, [](double value) { return value == 1; });
  if (!is_opaque) part.fields.push_back(std::move(alpha));
}

}  // namespace cleave::io::gltf
