/// \file
/// What an embedding means, beyond its type: which ints are colours and which are tags, which vectors are normals, and
/// which values on corners are linear. Files do not say, so this goes by names and policies, as docs/language.md tells.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "gmap/manifest.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {

/// Whether an orbit is one cell's part of a vertex: that of a face, of one side of a face, or of a volume.
constexpr bool is_corner_orbit(Orbit orbit, int dimension) {
  return orbit.contains(1) && !orbit.contains(0) && orbit != Orbit::vertex(dimension);
}

bool is_named_as_normal(const std::string& name, ValueType type);

/// Sets ColumnStore::role and is_linear, and each table's normals and linear_count, for a module that is about to run.
void assign_roles(Storage& storage, const Manifest& manifest);

/// Whether a vector is as near to length 1 as files give their normals.
bool is_unit(const Vec3& vector);
/// A blend of unit vectors at length 1 again. If they cancelled, the one that is given.
Vec3 renormalized(const Vec3& blend, const Vec3& source);

/// Keeps the normals of one cell at length 1 while it is filled with a blend of other cells.
class UnitNormals {
 public:
  /// `source` is one of those cells. A vector that is not a unit vector there is left as it comes.
  UnitNormals(CellTable& table, std::uint32_t source) : table_(table) {
    if (!table.normals.empty()) remember(source);
  }
  void restore(std::uint32_t target) const {
    if (!table_.normals.empty()) renormalize(target);
  }

 private:
  void remember(std::uint32_t source);
  void renormalize(std::uint32_t target) const;

  CellTable& table_;
};

}  // namespace cleave::gmap_internal
