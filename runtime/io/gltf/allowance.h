/// \file
/// A scene can use one array or one mesh any number of times, so its size alone does not bound the memory it needs.
#pragma once

#include <cstddef>
#include <set>
#include <string>

#include "cleave/error.h"
#include "io/file_limits.h"

namespace cleave::io::gltf {

/// The memory that reading one file may still take. docs/gltf.md gives the limit.
class Allowance {
 public:
  explicit Allowance(std::size_t file_size) : left_(expansion * most_decoded(file_size)) {}

  /// For a further file that was read. One file may be named in many ways, so each size counts only once.
  void add_file(std::size_t size) {
    if (file_sizes_.insert(size).second) left_ += expansion * (most_decoded(size) - most_decoded(0));
  }

  /// Throws InputError, which names `what`, unless there is room for `count` things of `size` bytes.
  void spend(std::size_t count, std::size_t size, const std::string& what) {
    if (size != 0 && count > left_ / size) {
      throw InputError(what + " would take memory out of all proportion to the file's size");
    }
    left_ -= count * size;
  }

 private:
  /// Over other formats. It lets the smallest file place a mesh of ten thousand triangles a hundred times.
  static constexpr std::size_t expansion = 4;

  std::size_t left_;  // bytes
  std::set<std::size_t> file_sizes_;
};

}  // namespace cleave::io::gltf
