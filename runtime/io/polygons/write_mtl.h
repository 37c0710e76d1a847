/// \file
/// A catalogue's materials as MTL text.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/output.h"

namespace cleave::io::polygons {

/// A name that is read back unchanged from the rest of an OBJ or MTL statement.
std::string statement_name(std::string_view name);

/// Gives such names to things of one kind, no two alike.
class DistinctNames {
 public:
  /// `kind` is a word such as "material". What has no name is called by it and its number.
  explicit DistinctNames(std::string_view kind) : kind_(kind) {}

  std::string add(std::string_view wanted, std::int64_t number);
  /// Warns if a name had to be changed.
  void report(const Output& output) const;

 private:
  std::string kind_;
  std::map<std::string, int> copies_;
  std::size_t changed_ = 0;
  std::string example_;
};

struct MtlText {
  std::string text;
  std::vector<std::string> names;          // of each material
  std::vector<std::string> colour_images;  // of each material; empty if it has none
};

/// Puts the images that the text names beside the output, and warns of what MTL cannot hold.
MtlText write_mtl(const mesh::Catalogue& catalogue, Output& output);

}  // namespace cleave::io::polygons
