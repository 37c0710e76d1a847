#include "physics/markers.h"

#include <algorithm>
#include <optional>
#include <string>

namespace cleave::physics {
namespace {

/// `marker`, and then the embeddings of further groups.
std::vector<std::string> marker_embeddings(const GMap& map) {
  std::vector<std::string> names;
  for (std::string name = "marker";; name = "extra_marker_" + std::to_string(names.size())) {
    const std::optional<Embedding> found = map.find_embedding(name);
    if (!found || found->type != ValueType::Int || found->orbit != Orbit::vertex(map.dimension())) return names;
    names.push_back(name);
  }
}

}  // namespace

std::vector<Handle> darts_before_refining(const GMap& map) {
  std::vector<Handle> handles;
  if (marker_embeddings(map).empty()) return handles;
  for (const Dart dart : map.darts()) handles.push_back(map.handle(dart));
  return handles;
}

void narrow_markers(GMap& map, const std::vector<Handle>& old_darts) {
  std::vector<Column<std::int64_t>> markers;
  for (const std::string& name : marker_embeddings(map)) markers.push_back(map.column<std::int64_t>(name));
  if (old_darts.empty() || markers.empty()) return;

  const auto vertex_of = [&](Dart dart) { return markers[0].cell(dart); };
  std::vector<bool> is_old(markers[0].values().size(), false);
  for (const Handle handle : old_darts) {
    if (const std::optional<Dart> dart = map.resolve(handle)) is_old[vertex_of(*dart)] = true;
  }

  const Orbit vertex_orbit = Orbit::vertex(map.dimension());
  for (const Dart vertex : map.cells(vertex_orbit)) {
    if (is_old[vertex_of(vertex)]) continue;

    // Start from the groups of one old neighbour, and drop those that another lacks.
    std::vector<std::int64_t> common;
    bool is_first = true;
    for (const Dart dart : map.orbit(vertex, vertex_orbit)) {
      const Dart neighbour = map.alpha(0, dart);
      if (!is_old[vertex_of(neighbour)]) continue;

      std::vector<std::int64_t> groups(markers.size());
      std::ranges::transform(markers, groups.begin(), [&](const auto& marker) { return marker[neighbour]; });
      if (is_first) common = groups;
      is_first = false;
      std::erase_if(common, [&](std::int64_t group) { return group == 0 || std::ranges::count(groups, group) == 0; });
    }

    common.resize(markers.size(), 0);
    for (std::size_t k = 0; k < markers.size(); ++k) markers[k][vertex] = common[k];
  }
}

}  // namespace cleave::physics
