#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <zlib.h>

#include <algorithm>

#include "io/binary.h"
#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

using test::counts;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

template <class... Numbers>
std::string binary(Numbers... numbers) {
  std::string bytes;
  (append_binary(bytes, numbers), ...);
  return bytes;
}

class Read : public testing::Test {
 protected:
  GMap read(const std::string& name, const std::string& content) {
    return read_mesh(folder.write(name, content), {[&](const std::string& text) { warnings.push_back(text); }});
  }
  /// A right triangle with legs 2 and 3, and its mirror image.
  void expect_rectangle(const std::string& name, const std::string& content) {
    const GMap map = read(name, content);
    EXPECT_THAT(counts(map), ElementsAre(4, 5, 2, 0, 1, 4)) << name;
    EXPECT_EQ(mesh::measure(mesh::export_map(map)), 6) << name;
  }
  void expect_refusal(const std::string& name, const std::string& content, const std::string& message) {
    EXPECT_THAT([&] { read(name, content); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr(name), HasSubstr(message))));
  }

  test::TempDir folder;
  std::vector<std::string> warnings;
  const std::string obj =
      "# a comment\nv 0 0 0\nv 2 0 0\nv +2 3e0 0 # more\nv 0 3 0\nvt 0 0\nf 1/1 2/1 3/1\nf -4//1 -2//1 \\\n -1//1";
};

TEST_F(Read, SurfaceFormats) {
  expect_rectangle("a.obj", obj);
  expect_rectangle("a.OFF",
                   "COFF\n4 2 0\n0 0 0 9 9 9\n2 0 0 9 9 9\n2 3 0 9 9 9\n0 3 0 9 9 9\n3 0 1 2 0.5 0.5 0.5\n3 0 2 3\n");
  expect_rectangle("named_wrongly.obj", "OFF4 2 0\n0 0 0\n2 0 0\n2 3 0\n0 3 0\n3 0 1 2\n3 0 2 3\n");
  const auto header = [](const std::string& format) {
    return "ply\nformat " + format +
           " 1.0\nelement vertex 4\nproperty short x\nproperty short y\nproperty short z\n"
           "element face 2\nproperty list uchar uchar vertex_indices\nend_header\n";
  };
  expect_rectangle("a.ply", header("ascii") + "0 0 0\n2 0 0\n2 3 0\n0 3 0\n3 0 1 2\n3 0 2 3\n");
  for (const int shift : {0, 8}) {
    std::string body;
    for (const int x : {0, 0, 0, 2, 0, 0, 2, 3, 0, 0, 3, 0}) body += binary(static_cast<std::int16_t>(x << shift));
    expect_rectangle("b.ply", header(shift == 0 ? "binary_little_endian" : "binary_big_endian") + body +
                                  std::string("\3\0\1\2\3\0\2\3", 8));
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(Read, VolumeFormats) {
  const std::string nodes = "4\n7 0 0 0\n8 1 0 0\n9 0 2 0\n3 0 0 3\n";
  const std::string binary_nodes = binary(7, 0., 0., 0., 8, 1., 0., 0., 9, 0., 2., 0., 3, 0., 0., 3.);
  for (const std::string& content :
       {"$NOD\n" + nodes + "$ENDNOD\n$ELM\n1\n1 4 5 1 4 7 8 9 3\n$ENDELM\n",
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" + nodes +
            "$EndNodes\n$Elements\n2\n1 15 0 7\n2 4 2 5 1 7 8 9 3\n$EndElements\n",
        "$MeshFormat\n2.2 1 8\n" + binary(1) + "\n$EndMeshFormat\n$Nodes\n4\n" + binary_nodes +
            "\n$EndNodes\n$Elements\n1\n" + binary(4, 1, 2, 1, 5, 1, 7, 8, 9, 3) + "\n$EndElements\n",
        std::string("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 0 1\n2 0 0 0 1 2 3 1 5 "
                    "0\n$EndEntities\n$Nodes\n1 4 3 9\n"
                    "3 2 0 4\n7 8 9 3\n0 0 0\n1 0 0\n0 2 0\n0 0 3\n$EndNodes\n$Elements\n1 1 1 1\n3 2 4 1\n1 7 8 9 "
                    "3\n$EndElements")}) {
    const GMap map = read("a.msh", content);
    EXPECT_THAT(counts(map), ElementsAre(4, 6, 4, 1, 1, 4));
    EXPECT_DOUBLE_EQ(mesh::measure(mesh::export_map(map)), 1);
    EXPECT_EQ(map.column<std::int64_t>("tag")[{0}], 5);
  }
  folder.write("b.ele", "1 4 1\n1 1 2 3 4 0.5\n");
  const GMap map = read("b.node", "4 3 0 1\n1 0 0 0 6\n2 1 0 0 6\n3 0 2 0 6\n4 0 0 3 6\n");
  EXPECT_DOUBLE_EQ(mesh::measure(mesh::export_map(map)), 1);
  EXPECT_EQ(map.column<double>("attribute")[{0}], 0.5);
  EXPECT_EQ(map.column<std::int64_t>("marker")[{0}], 6);
  EXPECT_TRUE(isomorphic(map, read_mesh(folder / "b.ele"), 0.0));
}

TEST_F(Read, TextAsAnySystemSavesIt) {
  std::string crlf;
  std::string utf16 = "\xFF\xFE";
  for (const char c : obj) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  for (const char c : crlf) utf16 += {c, '\0'};
  std::string cr = obj;
  std::ranges::replace(cr, '\n', '\r');
  for (const std::string& content : {"\xEF\xBB\xBF" + obj.substr(12), crlf, cr, utf16, utf16.substr(2)})
    expect_rectangle("a.obj", content);
  EXPECT_EQ(system::decode_text("\xFE\xFF\x20\xAC\xD8\x3D\xDE\x01"), "\xE2\x82\xAC\xF0\x9F\x98\x81");
}

TEST_F(Read, ImperfectMeshesLoadWithAWarningOfEachKind) {
  const GMap map = read(
      "a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0\nv 9 9 9\nf 1 2 3\nf 1 2 4\nf 1 2 5\nf 2 3 1\nf 1 1 2\n");
  EXPECT_THAT(counts(map), ElementsAre(9, 9, 3, 0, 3, 9));
  EXPECT_THAT(warnings, testing::UnorderedElementsAre(
                            HasSubstr("cut apart: 1, such as edge 1-2"), HasSubstr("kept once: 1, such as cell 4"),
                            HasSubstr("too few distinct points"), HasSubstr("such as point 6")));
  EXPECT_THAT([&] { read_mesh(folder / "a.obj", {.strict = true}); },
              testing::ThrowsMessage<InputError>(AllOf(HasSubstr("edge 1-2"), HasSubstr("point 6"))));
}

TEST_F(Read, WeldingJoinsWhatIsWithinTheTolerance) {
  const std::string path =
      folder.write("a.obj", "v 0 0 0\nv 2 0 0\nv 2 3 0\nv -3e-4 4e-4 0\nv 2 3 0\nv 0 3 0\nf 1 2 3\nf 4 5 6\n");
  EXPECT_THAT(counts(read_mesh(path, {.strict = true})), ElementsAre(6, 6, 2, 0, 2, 6));
  EXPECT_THROW(read_mesh(path, {.strict = true, .weld = 4.9e-4}), InputError);  // pinched at one corner
  EXPECT_THAT(counts(read_mesh(path, {.strict = true, .weld = 5.1e-4})), ElementsAre(4, 5, 2, 0, 1, 4));
}

TEST_F(Read, ElmerFromAnyOfItsNames) {
  folder.write("mesh.nodes", "4 -1 0 0 0\n2 -1 1 0 0\n3 -1 0 2 0\n9 -1 0 0 3\n");
  folder.write("mesh.elements", "1 7 504 4 2 3 9\n");
  folder.write("mesh.boundary", "1 8 1 0 303 4 2 3\n");
  for (const std::string& path : {folder / "mesh.nodes", folder / "mesh.boundary", folder.path().string()}) {
    const mesh::CellList mesh = mesh::export_map(read_mesh(path));
    EXPECT_DOUBLE_EQ(mesh::measure(mesh), 1);
    EXPECT_THAT(mesh::find_ints(mesh.cell_data, "tag")->values, ElementsAre(7));
    EXPECT_THAT(mesh.facets, ElementsAre(testing::Field(&mesh::TaggedFacet::tag, 8)));
  }
}

TEST_F(Read, ASmallFileCannotAskForMuch) {
  expect_refusal("a.ply",
                 "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\nproperty float x\nproperty float "
                 "y\nproperty float z\nend_header\n",
                 "cannot hold");
  expect_refusal("a.mesh", "MeshVersionFormatted 2 Dimension 3 Vertices 4000000000\n", "cannot hold");
  expect_refusal("a.vtk", "# vtk DataFile Version 2.0\n\nBINARY\nDATASET POLYDATA\nPOINTS 4000000000 double\n",
                 "cannot hold");
  expect_refusal("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4000000000\n", "cannot hold");

  const std::string zeros(std::size_t{96} << 20, '\0');
  std::string packed(1 << 20, '\0');
  uLongf size = packed.size();
  ASSERT_EQ(compress2(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(zeros.data()),
                      zeros.size(), 9),
            Z_OK);
  const auto whole = static_cast<std::uint32_t>(zeros.size());
  expect_refusal("a.vtu",
                 "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'><UnstructuredGrid>"
                 "<Piece NumberOfPoints='4194304' NumberOfCells='0'><Points>"
                 "<DataArray type='Float64' NumberOfComponents='3' format='appended' offset='0'/></Points></Piece>"
                 "</UnstructuredGrid><AppendedData encoding='raw'>_" +
                     binary(1U, whole, whole, static_cast<std::uint32_t>(size)) + packed.substr(0, size) +
                     "</AppendedData></VTKFile>",
                 "limit");
}

TEST_F(Read, BrokenFilesAreRefusedWithPlaceAndCause) {
  expect_refusal("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n", "line 4: vertex index 0 is out of range");
  expect_refusal("a.obj", "v 0 0 0\nv 0,5 0 0\n",
                 "line 2: expected a coordinate, found '0,5' (is that a decimal comma");
  expect_refusal("a.obj", "v nan 0 0\n", "line 1: a coordinate is nan");
  expect_refusal("a.obj", "v 0 0 0\n", "no faces or volumes");
  expect_refusal("a.off", "OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "ends after 1 of 2 faces");
  expect_refusal("a.off", "OFF\n3000000000 1 0\n", "cannot hold 3000000000 vertices");
  expect_refusal("a.msh", "$NOD\n1\n1 0 0 0\n$ENDNOD\n$ELM\n1\n1 2 1 1 3 1 2 3\n$ENDELM\n", "line 7: node 2 is used");
  expect_refusal("a.ply", "", "empty");
  expect_refusal("a.xyz", "1 2 3", "this format is not read");
}

}  // namespace
}  // namespace cleave::io
