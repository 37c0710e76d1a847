#include "io/vtk/vtu_faces.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "io/file_limits.h"
#include "io/vtk/vtk_cells.h"

namespace cleave::io {

VtuFaces::VtuFaces(VtuArrays& arrays, const pugi::xml_node& cells) : place_(arrays.place_of(cells)) {
  const auto node = [&](const char* name) { return cells.find_child_by_attribute("DataArray", "Name", name); };
  shares_faces_ = node("faces").empty();
  points_ = arrays.read(node(shares_faces_ ? "face_connectivity" : "faces"));
  cell_ends_ = arrays.read(node(shares_faces_ ? "polyhedron_offsets" : "faceoffsets"));
  if (!shares_faces_) return;

  face_ends_ = arrays.read(node("face_offsets"));
  faces_ = arrays.read(node("polyhedron_to_faces"));
}

std::span<const double> VtuFaces::stream_of(std::size_t cell) {
  if (cell >= cell_ends_.size()) {
    place_.fail(
        "polyhedra need the arrays faces and faceoffsets, or else face_connectivity, face_offsets, "
        "polyhedron_to_faces and polyhedron_offsets");
  }

  // The offsets of other cells may be -1, so a polyhedron starts where the one before it ended.
  const std::array range{std::exchange(previous_end_, cell_ends_[cell]), cell_ends_[cell]};
  if (!shares_faces_) return VtkMesh::slice(place_, points_, range, 1);

  const std::span<const double> faces = VtkMesh::slice(place_, faces_, range, 1);
  stream_.assign(1, static_cast<double>(faces.size()));
  for (const double face : faces) {
    if (stream_.size() > most_polyhedron_sides) break;  // which VtkMesh refuses
    add_face(place_.whole(face));
  }
  return stream_;
}

void VtuFaces::add_face(std::int64_t face) {
  if (face < 0 || face >= std::ssize(face_ends_)) {
    place_.fail(fmt::format("face {} is out of range: there are {} faces, counted from 0", face, face_ends_.size()));
  }
  const std::span<const double> points = VtkMesh::slice(place_, points_, face_ends_, face);

  // A face has two sides. Twice that leaves room for repeated cells, and still bounds what a small file can ask for.
  constexpr std::size_t most_uses = 4;
  sides_ += points.size();
  if (sides_ > most_uses * points_.size()) place_.fail("the faces are shared by too many polyhedra");

  stream_.push_back(static_cast<double>(points.size()));
  stream_.insert(stream_.end(), points.begin(), points.end());
}

}  // namespace cleave::io
