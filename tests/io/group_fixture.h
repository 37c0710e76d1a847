/// \file
/// Reading and writing meshes in a test's folder, and looking at their groups by name.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "cleave/files.h"
#include "mesh/export_map.h"
#include "mesh/group_fields.h"
#include "support/environment.h"

namespace cleave::io {

/// The size of each group, by its number and its name, as in "7 left".
using GroupSizes = std::map<std::string, int>;

inline GroupSizes group_sizes(const GMap& map, const std::string& base) {
  const mesh::CellList mesh = mesh::export_map(map);
  GroupSizes sizes;
  const auto count = [&](std::int64_t group) {
    std::string label = std::to_string(group);
    if (mesh.catalogue && mesh.catalogue->names.contains(base) && mesh.catalogue->names.at(base).contains(group))
      label += " " + mesh.catalogue->names.at(base).at(group);
    if (group != 0) ++sizes[label];
  };

  for (const mesh::Field* field : mesh::find_group_fields(base == "tag" ? mesh.cell_data : mesh.point_data, base)) {
    for (const double value : field->values) count(mesh::to_int(value));
  }
  if (base != "facet_tag") return sizes;
  for (const mesh::TaggedFacet& facet : mesh.facets) count(facet.tag);
  return sizes;
}

class GroupFiles : public testing::Test {
 protected:
  static std::string sample(const std::string& name) { return test::source_dir() / "tests/io/data/groups" / name; }

  /// Each of these starts `warnings` afresh.
  GMap load(const std::string& path, bool strict = true) {
    return read_mesh(path, {.warn = listen(), .strict = strict});
  }
  GMap load_text(const std::string& name, const std::string& content, bool strict = true) {
    return load(folder.write(name, content), strict);
  }
  std::string save(const GMap& map, const std::string& name, bool binary = false) {
    write_mesh(map, folder / name, {.warn = listen(), .binary = binary});
    return folder / name;
  }

  void expect_refusal(const std::string& name, const std::string& content, const std::string& message) {
    EXPECT_THAT([&] { load_text(name, content); }, testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
  }

  /// What a script prints, without the blank lines that meshio adds.
  std::string meshio(const std::string& code) const {
    const test::Outcome outcome =
        test::run_program({"/usr/bin/python3", "-c", "import meshio, numpy as np\n" + code}, folder.path());
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    std::string text = outcome.out;
    std::erase(text, '\n');
    return text;
  }

  test::TempDir folder;
  std::vector<std::string> warnings;

 private:
  Warn listen() {
    warnings.clear();
    return [this](const std::string& text) { warnings.push_back(text); };
  }
};

}  // namespace cleave::io
