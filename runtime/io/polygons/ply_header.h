/// \file
/// The header of a PLY file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/scanner.h"

namespace cleave::io::polygons {

struct PlyProperty {
  std::string name;
  Scalar type = Scalar::F64;
  std::optional<Scalar> length;  // of a list
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;
};

/// Other spellings of `vertex`, `face`, `x`, `y`, `z` and `vertex_indices` are replaced, where the usual one is absent.
struct PlyHeader {
  std::vector<PlyElement> elements;
  std::vector<std::string_view> comments;  // into the scanner's bytes
};

/// Whether the bytes, as they are, have a header that announces a binary body.
bool is_binary_ply(std::string_view bytes);
/// Leaves the scanner at the body, set to its format. There is one vertex element, and at most one face element.
PlyHeader read_ply_header(Scanner& in);

}  // namespace cleave::io::polygons
