/// \file
/// What the tests of glTF, FBX, Collada and 3MF share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"

namespace cleave::io {

using test::counts;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

/// One red pixel.
inline const std::string red_png{
    "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1\0\0\0\1\x08\2\0\0\0\x90wS\xde"
    "\0\0\0\x0cIDATx\x9c\x63\xf8\xcf\xc0\0\0\3\1\1\0\xc9\xfe\x92\xef\0\0\0\0IEND\xae\x42\x60\x82",
    69};

inline std::vector<double> values_of(const std::vector<mesh::Field>& fields, const std::string& name) {
  const auto found = std::ranges::find(fields, name, &mesh::Field::name);
  return found == fields.end() ? std::vector<double>() : found->values;
}

inline double texture_area(const mesh::CellList& mesh) {
  const std::vector<double> uv = values_of(mesh.corner_data, "uv");
  double total = 0;
  for (std::size_t face = 0; !uv.empty() && face < mesh.size(); ++face) {
    double twice = 0;
    for (std::size_t at = mesh.starts[face]; at < mesh.starts[face + 1]; ++at) {
      const std::size_t next = at + 1 == mesh.starts[face + 1] ? mesh.starts[face] : at + 1;
      twice += uv[2 * at] * uv[2 * next + 1] - uv[2 * next] * uv[2 * at + 1];
    }
    total += std::abs(twice) / 2;
  }
  return total;
}

/// The least cosine between a corner's normal and its face's.
inline double worst_normal(const mesh::CellList& mesh) {
  const std::vector<double> normals = values_of(mesh.corner_data, "corner_normal");
  double worst = 2;
  for (std::size_t face = 0; face < mesh.size(); ++face) {
    const Vec3 flat = normalized(mesh::area_vector(mesh.points, mesh.corners(face)));
    for (std::size_t at = mesh.starts[face]; at < mesh.starts[face + 1]; ++at) {
      worst = std::min(worst, dot(flat, {normals.at(3 * at), normals.at(3 * at + 1), normals.at(3 * at + 2)}));
    }
  }
  return worst;
}

class SceneFiles : public testing::Test {
 protected:
  /// Strictly, so no defect may have been mended. It sets `map`.
  mesh::CellList load(const std::string& path) {
    warnings.clear();
    map = read_mesh(path, {.warn = collect, .strict = true});
    return read_cells(path);
  }

  static std::string refusal_of(const std::string& path) {
    try {
      read_mesh(path, {.warn = {}});
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::StartsWith(path + ": "));
      return error.what();
    }
    return "it was read";
  }

  test::TempDir folder;
  GMap map{2};
  std::string warnings;
  Warn collect = [this](const std::string& text) { warnings += text + "\n"; };
};

}  // namespace cleave::io
