/// \file
/// Facets that carry something: a tag, or a seam in values on corners.
#include <algorithm>
#include <span>

#include "gmap/session.h"

namespace cleave::abi {
namespace {

using gmap_internal::ColumnStore;
using gmap_internal::Role;

bool has_tag(const ColumnStore& column, std::uint32_t cell) {
  return column.integers[cell] != column.embedding.default_value[0];
}

/// The corners of faces meet across an edge, and those of volumes across a face.
bool differs_across_facet(const gmap_internal::CellTable& table, const ColumnStore& column, std::uint32_t start) {
  const gmap_internal::Storage& storage = *table.storage;
  const auto alpha = [&](int i, std::uint32_t dart) { return storage.links[dart * storage.stride() + i]; };
  const int across = table.orbit.contains(2) ? 3 : 2;

  std::uint32_t dart = start;
  do {
    if (!column.agree(table.index[dart], table.index[alpha(across, dart)])) return true;
    dart = across == 2 ? alpha(0, dart) : alpha(1, alpha(0, dart));
  } while (dart != start);
  return false;
}

}  // namespace

std::uint32_t cleave_is_seam(Context* context, std::uint32_t dart) {
  for (const auto& table : gmap_internal::Session::of(context).storage.tables) {
    for (const auto& column : table->columns) {
      if (column->role == Role::Tag && has_tag(*column, table->index[dart])) return 1;
      if (column->is_linear && column->role != Role::Normal && differs_across_facet(*table, *column, dart)) return 1;
    }
  }
  return 0;
}

void cleave_pass_tags(Cells* cells, std::uint32_t cell, const std::uint32_t* sources, std::int64_t count) {
  const std::span<const std::uint32_t> facets(sources, count);
  for (const auto& column : static_cast<gmap_internal::CellTable&>(*cells).columns) {
    if (column->role != Role::Tag) continue;

    const auto tagged = std::ranges::find_if(facets, [&](std::uint32_t facet) { return has_tag(*column, facet); });
    column->integers[cell] = tagged == facets.end() ? column->embedding.default_value[0] : column->integers[*tagged];
  }
}

}  // namespace cleave::abi
