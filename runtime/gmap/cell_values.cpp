#include "gmap/cell_values.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "gmap/roles.h"

namespace cleave::gmap_internal {
namespace {

/// Ints wrap around instead of overflowing.
template <class T>
T add(T a, T b) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
  } else {
    return a + b;
  }
}

/// One component of a value. `values` holds that component of cell c at c * stride.
template <class T>
T combine(const T* values, std::size_t stride, std::span<const Parent> parents, Split split, Merge merge, T fallback) {
  const auto piece = [&](const Parent& parent) {
    const T whole = values[parent.cell * stride];
    if (parent.pieces == 1 || split == Split::Copy) return whole;
    return split == Split::Reset ? fallback : whole / static_cast<T>(parent.pieces);
  };

  T result = piece(parents[0]);
  if (merge == Merge::Keep) return result;

  bool all_equal = true;
  for (const Parent& parent : parents.subspan(1)) {
    const T next = piece(parent);
    all_equal = all_equal && next == piece(parents[0]);
    if (merge == Merge::Min) result = std::min(result, next);
    if (merge == Merge::Max) result = std::max(result, next);
    if (merge == Merge::Mean || merge == Merge::Sum) result = add(result, next);
  }

  if (merge != Merge::Mean) return result;
  return all_equal ? piece(parents[0]) : result / static_cast<T>(parents.size());  // equal values stay exact
}

std::int64_t mean_channel(const ColumnStore& column, std::span<const Parent> parents) {
  double sum = 0;
  for (const Parent& parent : parents) sum += static_cast<double>(column.integers[parent.cell]);
  return std::llround(sum / static_cast<double>(parents.size()));
}

/// A tag wins over none.
std::int64_t first_tag(const ColumnStore& column, std::span<const Parent> parents) {
  const std::int64_t untagged = column.embedding.default_value[0];
  for (const Parent& parent : parents) {
    if (column.integers[parent.cell] != untagged) return column.integers[parent.cell];
  }
  return untagged;
}

void combine(const ColumnStore& column, std::uint32_t target, std::span<const Parent> parents, Merge merge) {
  const Embedding& embedding = column.embedding;
  if (!holds_reals(embedding.type) && column.role != Role::Plain) {
    column.integers[target] = column.role == Role::Colour ? mean_channel(column, parents) : first_tag(column, parents);
    return;
  }
  if (!holds_reals(embedding.type)) {
    if (merge == Merge::Mean) merge = Merge::Keep;
    column.integers[target] = combine(column.integers, 1, parents, embedding.split, merge, embedding.default_value[0]);
    return;
  }

  const std::size_t stride = width(embedding.type);
  for (std::size_t k = 0; k < stride; ++k) {
    const auto fallback = std::bit_cast<double>(embedding.default_value[k]);
    column.reals[target * stride + k] = combine(column.reals + k, stride, parents, embedding.split, merge, fallback);
  }
}

}  // namespace

void combine_parents(CellTable& table, std::uint32_t target, std::span<const Parent> parents) {
  const UnitNormals normals(table, parents[0].cell);
  for (const auto& column : table.columns) {
    const auto is_as_first = [&](const Parent& parent) { return column->agree(parent.cell, parents[0].cell); };
    const bool differ = parents.size() > 1 && (column->embedding.merge == Merge::Sum ||
                                               !std::ranges::all_of(parents.subspan(1), is_as_first));

    if (differ || column->embedding.split != Split::Copy) {
      combine(*column, target, parents, column->embedding.merge);
    } else if (target != parents[0].cell) {
      column->copy(parents[0].cell, target);
    }
  }
  normals.restore(target);
}

}  // namespace cleave::gmap_internal

void cleave::abi::cleave_descend(Cells* cells, std::uint32_t cell, const std::uint32_t* parents, std::int64_t count) {
  auto& table = static_cast<gmap_internal::CellTable&>(*cells);
  table.parents.resize(count);
  for (std::int64_t k = 0; k < count; ++k) table.parents[k] = {parents[2 * k], parents[2 * k + 1]};
  combine_parents(table, cell, table.parents);
}

std::uint32_t cleave::abi::cleave_alike(const Cells* cells, std::uint32_t a, std::uint32_t b) {
  const auto agrees = [&](const auto& column) { return column->is_derived || column->agree(a, b); };
  return std::ranges::all_of(static_cast<const gmap_internal::CellTable&>(*cells).columns, agrees) ? 1 : 0;
}

void cleave::abi::cleave_inherit(Cells* cells, std::uint32_t cell, const std::uint32_t* sources, std::int64_t count) {
  auto& table = static_cast<gmap_internal::CellTable&>(*cells);
  std::vector<gmap_internal::Parent>& parents = table.parents;
  parents.clear();
  // Each source counts once: `notes` marks those that are listed.
  for (std::int64_t k = 0; k < count; ++k) {
    const std::uint32_t source = sources[k];
    if (table.notes[source] != none) continue;
    table.notes[source] = 0;
    parents.push_back({source, 1});
  }
  for (const gmap_internal::Parent& parent : parents) table.notes[parent.cell] = none;

  if (parents.empty()) {
    for (const auto& column : table.columns) column->reset(cell);
    return;
  }

  const gmap_internal::UnitNormals normals(table, parents[0].cell);
  for (const auto& column : table.columns) {
    // A vertex is in a group only if all that it lies between are.
    const auto is_unmarked = [&](const gmap_internal::Parent& parent) { return column->integers[parent.cell] == 0; };
    const bool leaves_group = column->role == gmap_internal::Role::Marker && std::ranges::any_of(parents, is_unmarked);

    if (column->embedding.fill == Fill::Default || leaves_group) {
      column->reset(cell);
    } else {
      gmap_internal::combine(*column, cell, parents, Merge::Mean);
    }
  }
  normals.restore(cell);
}
