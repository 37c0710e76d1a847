#pragma once

#include <array>
#include <cstdint>
#include <memory>

namespace cleave::meshing {

using Voxel = std::array<std::int32_t, 3>;

/// A number at each point of an endless grid, in an OpenVDB tree: memory is spent only near those that are not zero.
/// Even reading is for one thread at a time.
class SparseGrid {
 public:
  SparseGrid();
  SparseGrid(const SparseGrid& other);
  SparseGrid& operator=(SparseGrid other) noexcept;
  SparseGrid(SparseGrid&& other) noexcept;
  ~SparseGrid();

  std::int32_t operator[](const Voxel& voxel) const;
  void set(const Voxel& voxel, std::int32_t value);
  std::size_t bytes() const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace cleave::meshing
