#include <fmt/core.h>

#include <regex>

#include "io/binary.h"
#include "io/polygon_files.h"

namespace cleave::io::polygons {
namespace {

using Off = PolygonFiles;
using Stl = PolygonFiles;

TEST_F(Off, EveryCombinationOfLettersIsReadAndWritten) {
  for (unsigned letters = 0; letters < 8; ++letters) {
    const auto part = [&](unsigned bit, const std::string& text) { return (letters & bit) != 0 ? text : ""; };
    std::string text = part(1, "ST") + part(2, "C") + part(4, "N") + "OFF\n3 1 0\n";
    for (const char* point : {"0 0 0", "1 0 0", "0 1 0"}) {
      text += point + part(4, " 0 0.6 0.8") + part(2, " 255 0 51 102") + part(1, " 0.25 0.5") + "\n";
    }
    text += "3 0 1 2\n";

    const mesh::CellList mesh = read("a.off", text);
    const auto expect_first = [&](unsigned bit, const char* name, const std::vector<double>& wanted) {
      std::vector<double> found = values(mesh.corner_data, name);
      found.resize(found.size() / 3);
      EXPECT_EQ(found, (letters & bit) != 0 ? wanted : std::vector<double>()) << text;
    };
    expect_first(1, "uv", {0.25, 0.5});
    expect_first(2, "corner_colour", {1, 0, 0.2});
    expect_first(2, "corner_alpha", {0.4});
    expect_first(4, "corner_normal", {0, 0.6, 0.8});
    EXPECT_EQ(write(mesh, "b.off"), text);
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST_F(Off, ColoursOfFacesOnEitherScale) {
  const auto colours = [&](const std::string& first, const std::string& second) {
    const mesh::CellList mesh =
        read("a.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 " + first + "\n3 0 2 3 " + second + "\n");
    if (warnings.empty()) expect_same(through(mesh, "b.off"), mesh);
    return values(mesh.cell_data, "face_colour");
  };
  EXPECT_THAT(colours("1 0 0", "0 0.5 1 0.5 # a comment"), ElementsAre(1, 0, 0, 0, 0.5, 1));
  EXPECT_THAT(colours("1 0 0", "0 51 255"), ElementsAre(1 / 255.0, 0, 0, 0, 0.2, 1));
  EXPECT_THAT(colours("1.0 0.0 0.0", "0 51 255"), ElementsAre(1, 0, 0, 0, 0.2, 1));
  EXPECT_THAT(colours("", "0 0 0"), ElementsAre(0.666, 0.666, 0.666, 0, 0, 0));
  EXPECT_THAT(colours("7", "red"), IsEmpty());
  EXPECT_THAT(warnings, UnorderedElementsAre(HasSubstr("colour map"), HasSubstr("no colour")));
}

TEST_F(Off, SeamsAndMaterialsAreWarnedOf) {
  EXPECT_THAT(write(read_painted(), "b.off"), testing::StartsWith("NOFF\n"));
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("'uv'"), HasSubstr("the materials"), Not(HasSubstr("normal")))));
}

std::string stl_facet(const std::string& a, const std::string& b, const std::string& c) {
  return fmt::format("facet normal 0 0 0\nouter loop\nvertex {}\nvertex {}\nvertex {}\nendloop\nendfacet\n", a, b, c);
}

const std::string stl_base = stl_facet("0 0 0", "0 1 0", "1 0 0");
const std::string stl_sides =
    stl_facet("0 0 0", "1 0 0", "0 0 1") + stl_facet("1 0 0", "0 1 0", "0 0 1") + stl_facet("0 0 0", "0 0 1", "0 1 0");
const std::string stl_tetrahedron = "solid t\n" + stl_base + stl_sides + "endsolid t\n";

/// A fan of triangles, one for each attribute.
std::string binary_stl(std::string title, std::uint32_t count, const std::vector<std::uint16_t>& attributes) {
  title.resize(80, ' ');
  append_binary(title, count);
  float y = 0;
  for (const std::uint16_t attribute : attributes) {
    for (const float x : {0.F, 0.F, 1.F, 0.F, 0.F, 0.F, 1.F, y, 0.F, 1.F, y + 1, 0.F}) append_binary(title, x);
    append_binary(title, attribute);
    ++y;
  }
  return title;
}

TEST_F(Stl, Dialects) {
  struct Dialect {
    std::string pattern, replacement;
    std::size_t notes = 0;
  };
  const std::vector<Dialect> dialects{{"endsolid", "end solid"},
                                      {"end", "END "},
                                      {"endsolid t", "end"},
                                      {"solid t", "solidt"},
                                      {"outer loop", "outerloop"},
                                      {"outer loop\n|endloop\n", ""},
                                      {" normal 0 0 0", ""},
                                      {"normal 0 0 0", "normal -1.#IND NaN"},
                                      {"^solid t\n", ""},
                                      {"endfacet\n", "endfacet # a comment\n"},
                                      {"endsolid t\n", "endsolid t\n\x1a"},
                                      {"endsolid t\n", "", 1},
                                      {"endsolid t\n", "endsolid t\nMade by a scanner\n", 1},
                                      {"^solid t\n", "solid t\ncolor 1 0 0\n", 1}};
  for (const auto& [pattern, replacement, notes] : dialects) {
    SCOPED_TRACE(replacement);
    const mesh::CellList mesh = read("a.stl", std::regex_replace(stl_tetrahedron, std::regex(pattern), replacement));
    EXPECT_EQ(mesh.points.size(), 4);
    EXPECT_NEAR(mesh::measure(mesh), 1.5 + std::sqrt(0.75), 1e-15);
    EXPECT_THAT(field_names(mesh), IsEmpty());
    EXPECT_EQ(warnings.size(), notes);
  }
}

TEST_F(Stl, ATextThatIsCutShortIsNeverReadInSilence) {
  for (std::size_t size = 1; size <= stl_tetrahedron.rfind("endsolid"); ++size) {
    // Here no facet is missing, and "end" alone closes the solid.
    if (stl_tetrahedron.substr(0, size).ends_with("endfacet\nend")) continue;
    try {
      read("a.stl", stl_tetrahedron.substr(0, size));
      EXPECT_THAT(warnings, ElementsAre(HasSubstr("cut short"))) << size;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("a.stl"));
    }
  }
}

TEST_F(Stl, SolidsNameTheirTags) {
  mesh::CellList mesh =
      read("a.stl", "solid inlet 1\n" + stl_base + "endsolid\nsolid wall\n" + stl_sides + "endsolid\n");
  EXPECT_THAT(values(mesh.cell_data, "tag"), ElementsAre(1, 2, 2, 2));
  EXPECT_THAT(mesh.catalogue->names.at("tag"), ElementsAre(Pair(1, "inlet 1"), Pair(2, "wall")));
  expect_same(through(mesh, "b.stl"), mesh);

  mesh.cell_data[0].values = {2, 2, 1, 1};
  write(mesh, "b.stl");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("numbered from 1")));
  mesh.cell_data[0].values = {1, 2, 1, 1};
  write(mesh, "b.stl");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no room for 'tag'")));
}

TEST_F(Stl, ColoursInAttributes) {
  const auto colours = [&](const std::string& title, const std::vector<std::uint16_t>& attributes) {
    return values(read("a.stl", binary_stl(title, 2, attributes)).cell_data, "face_colour");
  };
  const std::string magics = "COLOR=\x33\xff\x33\xff";
  EXPECT_THAT(colours("VisCAM", {0x801F, 0}), ElementsAre(0, 0, 1, 1, 1, 1));
  EXPECT_THAT(colours(magics, {0x001F, 0x8000}), ElementsAre(1, 0, 0, 0.2, 1, 0.2));
  EXPECT_THAT(colours(magics, {0, 0}), ElementsAre(0.2, 1, 0.2, 0.2, 1, 0.2));
  EXPECT_THAT(colours("Blender", {0x2020, 0x2020}), IsEmpty());
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(colours("Regions", {1, 2}), IsEmpty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("not marked as colours, left out: 2")));

  const mesh::CellList mesh = read("a.stl", binary_stl("", 2, {0x8443, 0xFC00}));
  expect_same(through(mesh, "b.stl", true), mesh);
}

TEST_F(Stl, ABinaryCountThatIsTooLow) {
  EXPECT_EQ(read("a.stl", binary_stl("solid", 0, {0, 0, 0})).size(), 3);
  EXPECT_EQ(read("a.stl", binary_stl("solid", 2, {0, 0, 0})).size(), 2);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("left out: 50")));
}

TEST_F(Stl, BinaryOutputSaysWhatSinglePrecisionCosts) {
  mesh::CellList mesh = read("a.stl", stl_tetrahedron);
  EXPECT_EQ(write(mesh, "b.stl", true).size(), 84 + 4 * 50);
  expect_same(through(mesh, "b.stl", true), mesh);

  for (Vec3& point : mesh.points) point[0] += 1e9;
  write(mesh, "b.stl", true);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("joins vertices that text keeps apart: 1")));
  mesh.points[0][0] = 1e50;
  EXPECT_THAT([&] { write(mesh, "b.stl", true); }, testing::ThrowsMessage<InputError>(HasSubstr("too large")));
}

}  // namespace
}  // namespace cleave::io::polygons
