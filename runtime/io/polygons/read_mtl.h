/// \file
/// Gathering a mesh's materials from MTL text, with their images. Nothing here refuses a file.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/polygons/words.h"
#include "mesh/cell_list.h"

namespace cleave::io::polygons {

class MaterialReader {
 public:
  explicit MaterialReader(std::filesystem::path mesh) : mesh_(std::move(mesh)) {}

  /// Reads the files that the rest of an `mtllib` statement names. Nothing is taken from a file that is no MTL.
  void read_libraries(std::string_view names);
  /// Images are looked for beside `source`, and then beside the mesh. Of two materials with one name, the first counts.
  void read_text(std::string_view text, const std::filesystem::path& source);
  /// Adds a white material with this image as its colour, and named after it.
  void add_textured(std::string_view image);

  /// From 1, or 0 for no material. A name that no library has becomes a material with nothing but that name.
  std::int64_t number_of(const std::string& name);
  std::size_t size() const { return catalogue_.materials.size(); }

  mesh::Catalogue finish(std::vector<std::string>& notes);

 private:
  void read_library(std::string_view name);
  void read_statement(std::string_view keyword, std::string_view rest, mesh::Material& material,
                      const std::filesystem::path& source);
  std::uint32_t image_number(std::string_view name, const std::filesystem::path& source);

  std::filesystem::path mesh_;
  mesh::Catalogue catalogue_;
  std::map<std::string, std::int64_t> numbers_;
  std::map<std::string, std::uint32_t> images_;  // by their paths, or by the names of those that are missing
  std::set<std::string> libraries_;              // likewise
  bool has_library_ = false;
  std::vector<std::string> image_notes_;
  Tally tally_;
};

}  // namespace cleave::io::polygons
