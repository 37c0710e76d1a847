// What is written as OBJ, PLY, OFF and STL, as Assimp and meshio see it; and Spot, through each.
#include <assimp/cimport.h>
#include <assimp/scene.h>

#include <memory>
#include <tuple>

#include "io/polygon_files.h"

namespace cleave::io::polygons {
namespace {

class OtherReaders : public PolygonFiles {
 protected:
  using Scene = std::unique_ptr<const aiScene, void (*)(const aiScene*)>;
  Scene assimp(const std::string& name) const { return {aiImportFile((folder / name).c_str(), 0), aiReleaseImport}; }

  std::string meshio(const std::string& name, const std::string& values) const {
    const std::string code =
        "import meshio\nm = meshio.read('" + name + "')\nd = m.point_data\nprint(" + values + ", end='')";
    const std::string out = test::output_of({"/usr/bin/python3", "-c", code}, folder.path());
    return out.substr(out.rfind('\n') + 1);
  }

  /// Its texture coordinates are half its positions, and its colours are (x, y, 0).
  mesh::CellList read_seamless() {
    folder.write("a.mtl", "newmtl wood\nmap_Kd wood.png\n");
    folder.write("wood.png", fake_png("wood"));
    return read(
        "a.obj",
        "mtllib a.mtl\nv 0 0 0 0 0 0\nv 1 0 0 1 0 0\nv 1 1 0 1 1 0\nv 0 1 0 0 1 0\nvt 0 0.5\nvt 0.5 0.5\nvt 0.5 0\n"
        "vt 0 0\nvn 0 0 1\no board\nusemtl wood\ns 1\nf 3/2/1 1/4/1 2/3/1\nf 1/4/1 3/2/1 4/1/1\n");
  }
};

std::string texture_of(const aiScene& scene, const aiMesh& part) {
  aiString name;
  scene.mMaterials[part.mMaterialIndex]->GetTexture(aiTextureType_DIFFUSE, 0, &name);
  return name.C_Str();
}

void remove_normals(mesh::CellList& mesh) {
  std::erase_if(mesh.corner_data, [](const mesh::Field& field) { return field.name == "corner_normal"; });
}

TEST_F(OtherReaders, AssimpSeesWhatVerticesHave) {
  mesh::CellList mesh = read_seamless();
  for (const auto& [name, binary] :
       {std::pair<std::string, bool>{"b.obj", false}, {"b.ply", false}, {"c.ply", true}, {"b.off", false}}) {
    SCOPED_TRACE(name);
    const bool is_off = name == "b.off";
    if (is_off) remove_normals(mesh);  // Assimp 5.2 reads what follows a normal in OFF one number too early
    write(mesh, name, binary);
    const Scene scene = assimp(name);
    ASSERT_TRUE(scene) << aiGetErrorString();
    const aiMesh& part = *scene->mMeshes[0];
    ASSERT_TRUE(part.HasTextureCoords(0) && (is_off || part.HasNormals()) && part.HasVertexColors(0));
    EXPECT_EQ(part.mNumFaces, 2);
    EXPECT_EQ(texture_of(*scene, part), is_off ? "" : "wood.png");

    const float white = is_off ? 255 : 1;  // it leaves OFF's bytes unscaled
    for (unsigned k = 0; k < part.mNumVertices; ++k) {
      EXPECT_EQ(part.mTextureCoords[0][k].x, part.mVertices[k].x / 2);
      EXPECT_EQ(part.mTextureCoords[0][k].y, part.mVertices[k].y / 2);
      EXPECT_EQ(part.mColors[0][k].g, white * part.mVertices[k].y);
      EXPECT_TRUE(is_off || part.mNormals[k].z == 1);
    }
  }
}

TEST_F(OtherReaders, AssimpSeesSeamsAndMaterials) {
  const mesh::CellList mesh = read_painted();
  write(mesh, "b.obj");
  const Scene scene = assimp("b.obj");
  ASSERT_TRUE(scene && scene->mNumMeshes == 2);
  EXPECT_EQ(texture_of(*scene, *scene->mMeshes[0]), "wood.png");
  EXPECT_EQ(texture_of(*scene, *scene->mMeshes[1]), "frost.png");
  EXPECT_EQ(scene->mMeshes[0]->mTextureCoords[0][2].x, 0.5);
  EXPECT_EQ(scene->mMeshes[1]->mTextureCoords[0][1].x, 0.75);

  for (const bool binary : {false, true}) {
    write(mesh, "b.ply", binary);
    const Scene ply = assimp("b.ply");
    ASSERT_TRUE(ply && ply->mMeshes[0]->HasTextureCoords(0)) << aiGetErrorString();
    EXPECT_EQ(ply->mMeshes[0]->mTextureCoords[0][1].x, 0.5);
    EXPECT_EQ(ply->mMeshes[0]->mTextureCoords[0][3].y, 1);

    write(mesh, "b.stl", binary);
    const Scene stl = assimp("b.stl");
    ASSERT_TRUE(stl) << aiGetErrorString();
    EXPECT_EQ(stl->mNumMeshes, binary ? 1 : 2);
  }
}

TEST_F(OtherReaders, MeshioSeesWhatVerticesHave) {
  mesh::CellList mesh = read_seamless();
  for (const bool binary : {false, true}) {
    write(mesh, "b.ply", binary);
    EXPECT_EQ(meshio("b.ply", "len(m.cells[0]), *d['s'], *d['nz'], *d['green'].astype('u1')"),
              "2 0.0 0.5 0.5 0.0 1.0 1.0 1.0 1.0 0 0 255 255");
  }
  write(mesh, "b.stl", true);
  EXPECT_EQ(meshio("b.stl", "len(m.points), len(m.cells[0])"), "4 2");

  // It takes OBJ's normals only if there are as many as vertices.
  remove_normals(mesh);
  write(mesh, "b.obj");
  EXPECT_EQ(meshio("b.obj", "(d['obj:vt'] == m.points[:, :2] / 2).all()"), "True");
}

/// The area in texture space, with polygons fanned, and the number of distinct pairs of a point and its coordinates.
std::pair<double, std::size_t> texture_area_and_wedges(const mesh::CellList& mesh) {
  const mesh::Attribute uv = mesh::find_texture_coordinates(mesh).value();
  double area = 0;
  std::set<std::tuple<std::uint32_t, double, double>> wedges;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const auto first = uv.at(mesh, cell, mesh.starts[cell]);
    for (std::size_t corner = mesh.starts[cell]; corner < mesh.starts[cell + 1]; ++corner) {
      const auto here = uv.at(mesh, cell, corner);
      wedges.emplace(mesh.all_corners[corner], here[0], here[1]);
      if (corner == mesh.starts[cell]) continue;
      const auto last = uv.at(mesh, cell, corner - 1);
      area += std::abs((last[0] - first[0]) * (here[1] - first[1]) - (last[1] - first[1]) * (here[0] - first[0])) / 2;
    }
  }
  return {area, wedges.size()};
}

using Spot = PolygonFiles;

TEST_F(Spot, KeepsItsTextureThroughEveryFormatWithRoom) {
  for (const auto& [name, manifest_area] :
       {std::pair{"assets/spot_triangulated.obj", 0.49193}, {"assets/spot_control_mesh.obj", 0.493602}}) {
    const std::optional<std::filesystem::path> path = test::shared_file(name);
    if (!path) GTEST_SKIP() << "no shared assets";
    mesh::CellList mesh = load(path->string());
    const auto [area, wedges] = texture_area_and_wedges(mesh);
    EXPECT_NEAR(area, manifest_area, 1e-6);

    for (const auto& [file, binary] :
         {std::pair{"1/a.ply", false}, {"2/a.obj", false}, {"3/a.ply", true}, {"4/a.obj", false}}) {
      mesh = through(mesh, file, binary);
      EXPECT_THAT(texture_area_and_wedges(mesh), Pair(DoubleNear(area, 1e-7), wedges)) << name << " as " << file;
    }
    EXPECT_EQ(mesh.catalogue->materials[0].name, "hide");
    EXPECT_TRUE(mesh.catalogue->images[0].bytes == test::read_file(path->parent_path() / "spot_texture.png"));
  }
}

}  // namespace
}  // namespace cleave::io::polygons
