/// \file
/// A fixture that reads meshes strictly, and collects the notes.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"

namespace cleave::io {

class VtkReading : public testing::Test {
 protected:
  static std::string sample(const std::string& name) {
    return test::read_file(test::source_dir() / "tests/io/data/vtk" / name);
  }
  static std::string legacy(const std::string& dataset) {
    return "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET " + dataset;
  }
  static std::string xml(const std::string& kind, const std::string& attributes, const std::string& content) {
    return "<VTKFile type='" + kind + "'><" + kind + " " + attributes + ">" + content + "</" + kind + "></VTKFile>";
  }
  static std::string array(const std::string& name, const std::string& values, const std::string& type = "Int32",
                           int components = 1) {
    return "<DataArray type='" + type + "' Name='" + name + "' NumberOfComponents='" + std::to_string(components) +
           "' format='ascii'>" + values + "</DataArray>";
  }

  /// Strict reading refuses inverted cells, repeated ones and unused points, among others.
  GMap read(const std::string& content) {
    notes.clear();
    const Warn note = [&](const std::string& text) { notes.push_back(text); };
    return read_mesh(folder.write("a.vtk", content), {.warn = note, .strict = true});
  }
  mesh::CellList cells_of(const std::string& content) {
    return mesh::export_map(read(content), {.in_file_order = true});
  }

  void expect_refusal(const std::string& content, const std::string& cause) {
    const auto names_it = testing::AllOf(testing::HasSubstr("a.vtk"), testing::HasSubstr(cause));
    EXPECT_THAT([&] { read(content); }, testing::ThrowsMessage<InputError>(names_it));
  }

  /// Empty if there is no such field.
  static std::vector<double> values_of(const std::vector<mesh::Field>& fields, const std::string& name) {
    for (const mesh::Field& field : fields) {
      if (field.name == name) return field.values;
    }
    return {};
  }

  test::TempDir folder;
  std::vector<std::string> notes;
};

}  // namespace cleave::io
