#pragma once

#include <cstdint>
#include <string_view>

#include "io/scanner.h"

namespace cleave::io {

/// The numbers of a Gmsh file, whose sizes in a binary file depend on its version.
class GmshInput : public Scanner {
 public:
  using Scanner::Scanner;

  /// The content of $MeshFormat. A file without it has version 1.
  void read_format() {
    version_ = number("the version");
    if (version_ != 4.1 && version_ != 4 && (version_ < 2 || version_ >= 3))
      fail("Gmsh formats 1, 2, 4.0 and 4.1 are read; save the mesh as one of these");

    const bool has_bytes = integer("the file type") != 0;
    has_wide_sizes_ = integer("the data size") == 8 && version_ >= 4;
    has_wide_labels_ = has_wide_sizes_ && version_ > 4;
    if (!has_bytes) return;
    skip_line();
    start_binary(binary<std::int32_t>() != 1);  // a 1 that reads otherwise has its bytes swapped
  }
  double version() const { return version_; }

  /// Gmsh's `int` has four bytes, and its `size_t` may have eight.
  std::int64_t read_int() { return is_binary() ? binary<std::int32_t>() : integer("a whole number"); }
  std::int64_t read_size() { return is_binary() && has_wide_sizes_ ? binary<std::int64_t>() : read_int(); }
  /// The number of a node or an element.
  std::int64_t read_label() { return is_binary() && has_wide_labels_ ? binary<std::int64_t>() : read_int(); }
  std::size_t read_count(std::string_view items) { return checked_count(read_size(), items); }

  void skip_ints(std::size_t count) {
    for (; count > 0; --count) read_int();
  }
  void skip_reals(std::int64_t count) {
    for (; count > 0; --count) scalar(Scalar::F64);
  }

 private:
  double version_ = 1;
  bool has_wide_sizes_ = false, has_wide_labels_ = false;
};

}  // namespace cleave::io
