#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "io/gltf/document.h"

namespace cleave::io::gltf {

/// One of a file's arrays, which may be strided, sparse and normalised. Primitives often use a few rows of an array
/// that they share, so it is decoded row by row.
class Accessor {
 public:
  /// Throws InputError unless all its rows lie within their buffers.
  Accessor(Document& document, int number);

  std::size_t size() const { return source_.count; }
  /// The numbers in a row. A matrix comes by columns.
  std::size_t width() const { return offsets_.size(); }
  bool is_whole() const;
  /// Throws InputError, which says that it is used as `use`, unless the width is in this range.
  void require_width(std::size_t least, std::size_t most, std::string_view use) const;

  /// Appends the numbers of a row below size().
  void append_row(std::size_t row, std::vector<double>& values) const;
  /// Those of several rows, which are paid for from the allowance.
  std::vector<double> rows(std::span<const std::uint32_t> rows, Allowance& allowance) const;

 private:
  std::string_view array_in(const Document& document, int view, std::size_t offset, std::size_t count,
                            std::size_t stride, std::size_t row_size) const;
  void check_sparse_rows(Allowance& allowance) const;
  const char* find_replacement(std::size_t row) const;

  const tinygltf::Accessor& source_;
  std::string place_;
  std::vector<std::size_t> offsets_;  // of the numbers in a row, in bytes
  std::size_t row_size_ = 0, stride_ = 0;
  std::string_view dense_;  // empty if all is zero
  std::string_view sparse_rows_, sparse_values_;
};

}  // namespace cleave::io::gltf
