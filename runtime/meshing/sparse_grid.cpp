#include "meshing/sparse_grid.h"

#include <openvdb/tree/Tree.h>
#include <openvdb/tree/ValueAccessor.h>

namespace cleave::meshing {

struct SparseGrid::Tree {
  // Smaller nodes than OpenVDB's usual ones, since each of a thousand fragments may have a grid.
  using Values = openvdb::tree::Tree4<std::int32_t, 3, 3, 3>::Type;

  Tree() = default;
  explicit Tree(const Values& other) : values(other) {}

  Values values{0};
  openvdb::tree::ValueAccessor<Values, false> accessor{values};
};

SparseGrid::SparseGrid() : tree_(std::make_unique<Tree>()) {}
SparseGrid::SparseGrid(const SparseGrid& other) : tree_(std::make_unique<Tree>(other.tree_->values)) {}
SparseGrid::SparseGrid(SparseGrid&& other) noexcept = default;
SparseGrid::~SparseGrid() = default;

SparseGrid& SparseGrid::operator=(SparseGrid other) noexcept {
  tree_ = std::move(other.tree_);
  return *this;
}

std::int32_t SparseGrid::operator[](const Voxel& voxel) const {
  return tree_->accessor.getValue({voxel[0], voxel[1], voxel[2]});
}

void SparseGrid::set(const Voxel& voxel, std::int32_t value) {
  tree_->accessor.setValue({voxel[0], voxel[1], voxel[2]}, value);
}

std::size_t SparseGrid::bytes() const { return tree_->values.memUsage(); }

}  // namespace cleave::meshing
