/// \file
/// Moving a surface's appearance between the points, corners and faces on which the formats have it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "mesh/appearance.h"

namespace cleave::io::polygons {

/// The fields that only these formats give. docs/appearance.md lists them.
inline constexpr double brightest_byte = 255;
inline constexpr double darkest_byte = 2;  // a channel of this or more cannot be on the scale from 0 to 1

/// The nearest byte to a channel from 0 to 1. Values beyond that range get its ends.
double to_byte(double channel);

/// A field of points or cells, with a row for each corner instead.
mesh::Field on_corners(const mesh::CellList& mesh, const mesh::Field& field, mesh::Carrier carrier);
/// The same attribute on the faces, unless two corners of one face differ.
std::optional<mesh::Attribute> on_faces(const mesh::CellList& mesh, const mesh::Attribute& attribute);

/// Also under the names red_2, green_2 and blue_2, which they get where the vertices have red, green and blue too.
std::optional<mesh::Attribute> find_face_colours(const mesh::CellList& mesh);
/// Those on corners if they have no seam, or else those on points.
std::optional<mesh::Attribute> colours_for_points(const mesh::CellList& mesh);
/// Those on faces, or else those on corners if each face has only one.
std::optional<mesh::Attribute> colours_for_faces(const mesh::CellList& mesh);
/// Whether the colours have no alpha, or one that is 1 everywhere.
bool is_opaque(const mesh::Attribute& colours);

/// Empty if the mesh has none for this embedding.
const gmap_internal::LabelNames& label_names(const mesh::CellList& mesh, std::string_view embedding);
/// Empty if the value has no name.
std::string_view name_of(const gmap_internal::LabelNames& names, std::int64_t value);
/// Leaves the mesh without one if it is empty.
void attach_catalogue(mesh::CellList& mesh, mesh::Catalogue catalogue);

}  // namespace cleave::io::polygons
