/// \file
/// Finding a mesh's texture coordinates, normals and colours, under whichever names its file gave them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::mesh {

enum class Carrier { Point, Corner, Cell };

/// Some fields, joined to one value for each point, corner or cell.
struct Attribute {
  Carrier carrier = Carrier::Point;
  std::size_t width = 0;
  std::vector<double> values;
  std::vector<std::string> fields;  // that it was made of

  std::span<const double> row(std::size_t number) const { return std::span(values).subspan(number * width, width); }
  /// `corner` is a place in all_corners, among those of `cell`.
  std::span<const double> at(const CellList& mesh, std::size_t cell, std::size_t corner) const {
    if (carrier == Carrier::Point) return row(mesh.all_corners[corner]);
    return row(carrier == Carrier::Corner ? corner : cell);
  }
};

/// Two numbers, from the image's lower left. Sets are counted from 0.
std::optional<Attribute> find_texture_coordinates(const CellList& mesh, std::size_t set = 0);
/// Three numbers, all zero where the file gave no normal.
std::optional<Attribute> find_normals(const CellList& mesh);
/// Red, green and blue, and alpha if the mesh has it, each from 0 to 1.
std::optional<Attribute> find_colours(const CellList& mesh, Carrier carrier);
/// Those on corners, or else on points, or else on cells.
std::optional<Attribute> find_colours(const CellList& mesh);

/// The cell data of field_names::material, object or group.
const Field* find_labels(const CellList& mesh, std::string_view name);

/// The same attribute of a mesh of polygons on its points, unless two corners at one point differ.
std::optional<Attribute> on_points(const CellList& mesh, const Attribute& attribute);

}  // namespace cleave::mesh
