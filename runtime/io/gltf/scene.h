/// \file
/// What the readers of all scene formats make, before it is flattened to one list of cells.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "math/matrix.h"
#include "mesh/cell_list.h"

namespace cleave::io::gltf {

/// Colours on vertices. They become field_names::corner_colour and corner_alpha if they have seams.
inline constexpr const char* colour_name = "colour";
inline constexpr const char* alpha_name = "alpha";

/// x goes to linear * x + offset.
struct Transform {
  Mat3 linear = identity;
  Vec3 offset{};

  Vec3 operator()(const Vec3& x) const { return linear * x + offset; }
  Transform operator*(const Transform& inner) const { return {linear * inner.linear, (*this)(inner.offset)}; }
};

/// Faces whose vertices have the same fields. As for a graphics card, a vertex is repeated on each side of a seam.
struct Part {
  std::vector<Vec3> points;          // all of which are used
  std::vector<std::uint32_t> ranks;  // of each vertex in the file's order; copies of one vertex may share a rank
  std::vector<mesh::Field> fields;   // on the vertices

  std::vector<std::uint32_t> sides;      // of each face
  std::vector<std::uint32_t> materials;  // of each face: 1 is the first, and 0 is none
  std::vector<std::uint32_t> corners;
};

/// Returns the rows that the corners use, in order, and makes each corner a place in that list.
std::vector<std::uint32_t> compact(std::vector<std::uint32_t>& corners, std::size_t row_count);

/// From three or four channels for each vertex. Sets are counted from 0, and an alpha that is 1 throughout is left out.
void add_colours(std::size_t set, std::size_t channels, const std::vector<double>& values, Part& part);

/// A mesh, which may be placed many times.
struct Geometry {
  std::string name;
  std::vector<Part> parts;
};

struct Placement {
  std::uint32_t geometry = 0;
  Transform transform;
  std::string name;
};

/// Which vertices at one place are copies of each other.
enum class Joining : std::uint8_t {
  AtBorders,        // within one placement, those of one rank, and those on the borders of the parts
  ByRank,           // within one placement, those of one rank
  ByRankEverywhere  // those of one rank
};

struct Scene {
  std::vector<Geometry> geometries;
  std::vector<Placement> placements;
  Joining joining = Joining::AtBorders;

  std::vector<mesh::Material> materials;
  std::vector<mesh::Image> images;
  std::vector<std::string> notes;

  void note_left_out(const std::string& what, std::size_t count) {
    if (count > 0) notes.push_back(what + ", left out: " + std::to_string(count));
  }
  /// Takes the first few of the notes that load_image() has made, and counts the others.
  void note_images(const std::vector<std::string>& image_notes);
};

}  // namespace cleave::io::gltf
