/// \file
/// What the tests of OBJ, PLY, OFF and STL share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "io/mesh_file.h"
#include "mesh/appearance.h"
#include "mesh/build_map.h"
#include "mesh/export_map.h"
#include "support/environment.h"

namespace cleave::io::polygons {

using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::Pair;
using testing::UnorderedElementsAre;

/// Starts as a PNG does, which is all that a reader of meshes looks at.
inline std::string fake_png(const std::string& content) { return "\x89PNG\r\n\x1a\n" + content; }

inline const std::string square_vertices = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
/// Two triangles with a seam between them, and two materials of `painted_mtl`.
inline const std::string painted_obj = "mtllib painted.mtl\n" + square_vertices +
                                       "vt 0 0\nvt 0.5 0\nvt 0.5 0.5\nvt 0.75 0.25\nvt 0 1\nvn 0 0 1\no the square\n"
                                       "g lower\nusemtl Material #25\nf 1/1/1 2/2/1 3/3/1\n"
                                       "g upper\nusemtl glass\nf 1/1/1 3/4/1 4/5/1\n";
inline const std::string painted_mtl =
    "newmtl Material #25\nKd 0.5 0.25 1\nKs 0.1 0.2 0.3\nmap_Kd -s 2 3 1 wood.png\n"
    "newmtl glass\nd 0.25\nmap_Kd frost.png\n";

inline std::vector<std::string> field_names(const mesh::CellList& mesh) {
  std::vector<std::string> names;
  for (const auto* fields : {&mesh.point_data, &mesh.corner_data, &mesh.cell_data}) {
    for (const mesh::Field& field : *fields) names.push_back(field.name + ":" + std::string(to_string(field.type)));
  }
  return names;
}

/// Empty if there is no such field.
inline std::vector<double> values(const std::vector<mesh::Field>& fields, const std::string& name) {
  const auto found = std::ranges::find(fields, name, &mesh::Field::name);
  return found == fields.end() ? std::vector<double>() : found->values;
}

class PolygonFiles : public testing::Test {
 protected:
  Warn collect() {
    warnings.clear();
    return [this](const std::string& text) { warnings.push_back(text); };
  }

  /// Strictly, since no note may count as a defect.
  mesh::CellList load(const std::string& name) {
    return mesh::export_map(read_mesh(folder.path() / name, {.warn = collect(), .strict = true}),
                            {.in_file_order = true});
  }
  mesh::CellList read(const std::string& name, const std::string& content) {
    folder.write(name, content);
    return load(name);
  }
  mesh::CellList read_painted() {
    folder.write("painted.mtl", painted_mtl);
    folder.write("wood.png", fake_png("wood"));
    folder.write("frost.png", fake_png("frost"));
    return read("painted.obj", painted_obj);
  }

  /// Returns the file's content.
  std::string write(const mesh::CellList& mesh, const std::string& name, bool binary = false) {
    std::filesystem::create_directories((folder.path() / name).parent_path());
    write_mesh(mesh::build_map(mesh), folder.path() / name, {.warn = collect(), .binary = binary});
    return test::read_file(folder.path() / name);
  }
  /// Neither writing nor reading may warn.
  mesh::CellList through(const mesh::CellList& mesh, const std::string& name, bool binary = false) {
    write(mesh, name, binary);
    EXPECT_THAT(warnings, IsEmpty()) << name;
    mesh::CellList back = load(name);
    EXPECT_THAT(warnings, IsEmpty()) << name;
    return back;
  }

  static void expect_same(const mesh::CellList& back, const mesh::CellList& mesh) {
    EXPECT_EQ(back.points, mesh.points);
    EXPECT_EQ(back.all_corners, mesh.all_corners);
    EXPECT_THAT(field_names(back), testing::UnorderedElementsAreArray(field_names(mesh)));
    for (const auto member : {&mesh::CellList::point_data, &mesh::CellList::corner_data, &mesh::CellList::cell_data}) {
      for (const mesh::Field& field : mesh.*member)
        EXPECT_EQ(values(back.*member, field.name), field.values) << field.name;
    }
    ASSERT_EQ(back.catalogue == nullptr, mesh.catalogue == nullptr);
    EXPECT_TRUE(mesh.catalogue == nullptr || *back.catalogue == *mesh.catalogue);
  }

  test::TempDir folder;
  std::vector<std::string> warnings;
};

}  // namespace cleave::io::polygons
