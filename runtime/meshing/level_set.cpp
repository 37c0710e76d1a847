#include "meshing/level_set.h"

#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <openvdb/tools/Interpolation.h>
#include <openvdb/tools/MeshToVolume.h>
#include <openvdb/tools/VolumeToMesh.h>

#include <numbers>
#include <sstream>

namespace cleave::meshing {
namespace {

using openvdb::FloatGrid;

constexpr float half_band = 3;  // voxels

/// In voxels, and unrelated to each other: moves a surface off the grid, or flat faces would pass through its points.
constexpr Vec3 grid_offset{0.137, 0.291, 0.413};

/// In units of a voxel, as OpenVDB's conversions take them.
struct Polygons {
  std::vector<openvdb::Vec3s> points;
  std::vector<openvdb::Vec3I> triangles;
  std::vector<openvdb::Vec4I> quads;
  openvdb::math::Transform::Ptr unit = openvdb::math::Transform::createLinearTransform(1);

  Polygons(const Surface& surface, double voxel, const Vec3& origin) {
    for (const Vec3& point : surface.points) {
      const Vec3 scaled = (1 / voxel) * (point - origin);
      points.emplace_back(scaled[0], scaled[1], scaled[2]);
    }
    for (const auto& [a, b, c] : surface.triangles) triangles.emplace_back(a, b, c);
  }
  FloatGrid::Ptr signed_distance(float outside, float inside) const {
    return openvdb::tools::meshToSignedDistanceField<FloatGrid>(*unit, points, triangles, quads, outside, inside);
  }
};

}  // namespace

Surface through_level_set(const Surface& surface, double voxel, double offset) {
  const Vec3 origin = math::bounds(surface.points).centre() + voxel * grid_offset;
  const FloatGrid::Ptr grid = Polygons(surface, voxel, origin).signed_distance(2 + offset / voxel, 2);
  std::vector<openvdb::Vec3s> points;
  std::vector<openvdb::Vec4I> quads;
  openvdb::tools::volumeToMesh(*grid, points, quads, offset / voxel);

  Surface result;
  for (const openvdb::Vec3s& point : points)
    result.points.push_back(origin + voxel * Vec3{point[0], point[1], point[2]});

  // Each quad is cut along its shorter diagonal. OpenVDB winds them clockwise.
  for (const openvdb::Vec4I& quad : quads) {
    const auto diagonal = [&](int k) { return (points[quad[k]] - points[quad[k + 2]]).lengthSqr(); };
    const int first = diagonal(0) <= diagonal(1) ? 0 : 1;
    result.add({quad[first], quad[first + 2], quad[first + 1]});
    result.add({quad[first], quad[(first + 3) % 4], quad[first + 2]});
  }
  return result;
}

struct LevelSet::Grid {
  FloatGrid::Ptr values;
  double voxel = 0;
};

LevelSet::LevelSet(const std::string& name, double voxel) {
  // Through the registry, since naming the constructor would compile every virtual function of the tree here.
  openvdb::initialize();
  const openvdb::GridBase::Ptr empty = openvdb::GridBase::createGrid(FloatGrid::gridType());
  grid_ = std::make_unique<Grid>(Grid{openvdb::gridPtrCast<FloatGrid>(empty), voxel});
  grid_->values->tree().root().setBackground(static_cast<float>(half_band * voxel), false);

  grid_->values->setName(name);
  grid_->values->setGridClass(openvdb::GRID_LEVEL_SET);
  grid_->values->setTransform(openvdb::math::Transform::createLinearTransform(voxel));
}
LevelSet::LevelSet(LevelSet&& other) noexcept = default;
LevelSet& LevelSet::operator=(LevelSet&& other) noexcept = default;
LevelSet::~LevelSet() = default;

void LevelSet::set_solid(const Surface& surface) {
  const Polygons polygons(surface, 1, {});
  grid_->values->setTree(openvdb::tools::meshToLevelSet<FloatGrid>(grid_->values->transform(), polygons.points,
                                                                   polygons.triangles, half_band)
                             ->treePtr());
}

void LevelSet::add_sheet(const Surface& sheet) {
  if (sheet.size() == 0) return;
  const Polygons polygons(sheet, grid_->voxel, {});
  const FloatGrid::Ptr distance = openvdb::tools::meshToUnsignedDistanceField<FloatGrid>(
      *polygons.unit, polygons.points, polygons.triangles, polygons.quads, half_band);

  FloatGrid::Accessor values = grid_->values->getAccessor();
  for (auto voxel = distance->cbeginValueOn(); voxel; ++voxel) {
    const auto value = static_cast<float>((*voxel - std::numbers::sqrt3 / 2) * grid_->voxel);
    if (value < values.getValue(voxel.getCoord())) values.setValue(voxel.getCoord(), value);
  }
}

std::string LevelSet::file() const {
  std::ostringstream bytes(std::ios::binary);
  openvdb::io::Stream stream(bytes);
  stream.setGridStatsMetadataEnabled(false);
  stream.write(openvdb::GridCPtrVec{grid_->values});
  return std::move(bytes).str();
}

std::function<double(const Vec3&)> read_vdb_field(const std::string& bytes) {
  openvdb::initialize();
  FloatGrid::ConstPtr grid;
  try {
    std::istringstream file(bytes, std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    const openvdb::GridPtrVecPtr grids = openvdb::io::Stream(file, false).getGrids();
    for (const openvdb::GridBase::Ptr& each : *grids) {
      if (!grid) grid = openvdb::gridConstPtrCast<FloatGrid>(each);
    }
  } catch (const std::ios::failure&) {
    throw InputError("it ends too early for a .vdb file");
  } catch (const std::exception& error) {
    throw InputError(std::string("it is not a sound .vdb file: ") + error.what());
  }
  if (!grid) throw InputError("it has no grid of floats");

  return [grid](const Vec3& point) {
    const openvdb::Vec3d index = grid->worldToIndex({point[0], point[1], point[2]});
    return openvdb::tools::BoxSampler::sample(grid->getConstUnsafeAccessor(), index);
  };
}

}  // namespace cleave::meshing
