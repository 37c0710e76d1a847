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

class SeamTest {
 public:
  SeamTest(const gmap_internal::Storage& storage, std::uint32_t dart, int across)
      : storage_(storage), dart_(dart), across_(across) {}

  /// The tag of what the link crosses would go. Those of the two faces at an edge would merge.
  bool holds_for_tag(const gmap_internal::CellTable& table, const ColumnStore& column) const {
    if (table.orbit == Orbit::i_cell(across_ - 1, storage_.dimension)) return has_tag(column, table.index[dart_]);
    return differs_at(table, column, dart_);
  }

  /// The corners of faces meet across an edge, and those of volumes across a face.
  bool holds_for_corners(const gmap_internal::CellTable& table, const ColumnStore& column) const {
    if (across_ != (table.orbit.contains(2) ? 3 : 2)) return false;

    std::uint32_t dart = dart_;
    do {
      if (differs_at(table, column, dart)) return true;
      dart = across_ == 2 ? alpha(0, dart) : alpha(1, alpha(0, dart));
    } while (dart != dart_);
    return false;
  }

 private:
  std::uint32_t alpha(int i, std::uint32_t dart) const { return storage_.links[dart * storage_.stride() + i]; }

  bool differs_at(const gmap_internal::CellTable& table, const ColumnStore& column, std::uint32_t dart) const {
    return !column.agree(table.index[dart], table.index[alpha(across_, dart)]);
  }

  const gmap_internal::Storage& storage_;
  std::uint32_t dart_;
  int across_;
};

}  // namespace

std::uint32_t cleave_is_seam(Context* context, std::uint32_t dart, std::int64_t across) {
  const gmap_internal::Storage& storage = gmap_internal::Session::of(context).storage;
  const SeamTest test(storage, dart, static_cast<int>(across));

  for (const auto& table : storage.tables) {
    for (const auto& column : table->columns) {
      if (column->role == Role::Tag && test.holds_for_tag(*table, *column)) return 1;
      if (column->is_linear && column->role != Role::Normal && test.holds_for_corners(*table, *column)) return 1;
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
