#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <regex>
#include <sstream>

#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using test::counts;
using testing::HasSubstr;
using Row = std::vector<std::string>;

/// Without the heading, and with each file's whole path.
std::vector<Row> rows_of(const std::string& name) {
  std::vector<Row> rows;
  const auto manifest = test::shared_file(name);
  std::istringstream lines(manifest ? test::read_file(*manifest) : "");
  std::string line;
  for (std::getline(lines, line); manifest && std::getline(lines, line);) {
    Row& row = rows.emplace_back();
    std::istringstream cells(line);
    for (std::string cell; std::getline(cells, cell, '\t');) row.push_back(cell);
    row[0] = manifest->parent_path() / row[0];
  }
  return rows;
}

double figure(const std::string& text, const std::string& pattern, double otherwise) {
  std::smatch match;
  return std::regex_search(text, match, std::regex(pattern)) ? std::stod(match[1]) : otherwise;
}

void expect_row(const Row& row) {
  std::string warnings;
  const GMap map = read_mesh(row[0], {[&](const std::string& text) { warnings += text + "\n"; }});
  EXPECT_THAT(violations(map), testing::IsEmpty());
  const std::string notes = row[12] + "; " + row[13];
  EXPECT_EQ(figure(warnings, R"(inverted cells: (\d+))", 0), figure(notes, R"((\d+) inverted)", 0));
  EXPECT_EQ(figure(warnings, R"(unused vertices.*: (\d+))", 0), figure(notes, R"((\d+) unreferenced)", 0));
  // Those that tag a facet are kept, and so are no defect.
  const double lower = figure(notes, R"((\d+) lower-dimension)", 0);
  const auto kept = static_cast<double>(lower > 0 ? mesh::export_map(map).facets.size() : 0);
  EXPECT_EQ(figure(warnings, R"(lower-dimensional.*: (\d+))", 0), lower - kept);
  const double repeats = figure(notes, R"((\d+) duplicate)", 0);
  if (repeats == 0) {
    EXPECT_NEAR(mesh::measure(mesh::export_map(map)) / std::stod(row[11]), 1, 1e-7);
  }
  if (notes.find("more than two") != std::string::npos) {
    EXPECT_THAT(warnings, HasSubstr("cut apart"));
    EXPECT_EQ(counts(map)[2], std::stod(row[7]) - repeats);
    return;
  }
  EXPECT_EQ(figure(warnings, R"(pinched vertices.*: (\d+))", 0), figure(notes, R"((\d+) pinched vertices)", 0));
  EXPECT_EQ(figure(warnings, R"(pinched edges.*: (\d+))", 0), figure(notes, R"((\d+) pinched edges)", 0));
  EXPECT_THAT(counts(map),
              testing::ElementsAre(figure(notes, R"(unpinches has (\d+))", std::stod(row[5])),
                                   figure(notes, R"(unpinches.* and (\d+) edges)", std::stod(row[6])),
                                   std::stoul(row[7]), std::stoul(row[8]), std::stoul(row[9]), std::stoul(row[10])));
}

TEST(SharedMeshes, HaveTheCountsAndDefectsOfTheManifest) {
  const std::vector<Row> rows = rows_of("meshes/MANIFEST.tsv");
  if (rows.empty()) GTEST_SKIP() << "no shared meshes";
  for (const Row& row : rows) {
    SCOPED_TRACE(row[0]);
    expect_row(row);
  }
}

TEST(SharedMeshes, WithQuirksAreReadOrRefusedAsListed) {
  const std::vector<Row> rows = rows_of("meshes/quirks/MANIFEST.tsv");
  if (rows.empty()) GTEST_SKIP() << "no shared meshes";
  for (const Row& row : rows) {
    SCOPED_TRACE(row[0]);
    if (row[6].starts_with("refuses")) {
      const char* cause = row[0].ends_with(".obj") ? "line 5: vertex index 0" : "ends after 2 of 4 faces";
      EXPECT_THAT([&] { read_mesh(row[0]); }, testing::ThrowsMessage<InputError>(HasSubstr(cause)));
      continue;
    }
    const GMap map = read_mesh(row[0]);
    EXPECT_THAT(violations(map), testing::IsEmpty());
    EXPECT_EQ(map.dimension(), std::stoi(row[2]));
    EXPECT_THAT(counts(map), testing::ElementsAre(row[3] == "-" ? 9 : std::stoul(row[3]), testing::_,
                                                  std::stoul(row[4]), std::stoul(row[5]), testing::_, testing::_));
    if (const double size = figure(row[1], R"((?:volume|area) ([\d.]+))", 0); size > 0) {
      EXPECT_NEAR(mesh::measure(mesh::export_map(map)), size, 1e-12);
    }
  }
}

TEST(SharedMeshes, ComeBackFromEveryFormatThatHoldsThem) {
  const std::vector<Row> rows = rows_of("meshes/MANIFEST.tsv");
  if (rows.empty()) GTEST_SKIP() << "no shared meshes";
  const test::TempDir folder;
  for (const Row& row : rows) {
    const GMap map = read_mesh(row[0]);
    for (const std::string name : {"a.obj", "a.off", "a.ply", "a.stl", "a.msh", "a.mesh", "a.vtu", "a.gmap"}) {
      std::string warnings;
      write_mesh(map, folder / name, {[&](const std::string& text) { warnings += text; }});
      const GMap back = read_mesh(folder / name);
      if (!warnings.empty()) continue;
      EXPECT_EQ(counts(back), counts(map)) << row[0] << " as " << name;
      EXPECT_NEAR(mesh::measure(mesh::export_map(back)) / mesh::measure(mesh::export_map(map)), 1, 1e-12)
          << row[0] << " as " << name;
    }
  }
}

}  // namespace
}  // namespace cleave::io
