/// \file
/// One mesh file that is being written. Its writer says what it has kept, and all else gets a warning.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "mesh/appearance.h"
#include "mesh/cell_list.h"

namespace cleave::io {

struct File {
  std::string name;  // its path, which messages show
  std::string bytes;
};

class Output {
 public:
  void keep(const mesh::Field& field) { fields_.insert(field.name); }
  void keep(const std::vector<mesh::Field>& fields);
  void keep(const mesh::Attribute& attribute) { fields_.insert(attribute.fields.begin(), attribute.fields.end()); }
  void keep_facet_tags() { has_facet_tags_ = true; }
  /// The names that the catalogue has for this embedding's values.
  void keep_names(const std::string& embedding) { names_.insert(embedding); }
  /// With their images. The writer itself warns of single properties that it drops.
  void keep_materials() { has_materials_ = true; }

  /// What a mesh has and was not kept, in words.
  std::vector<std::string> left_out(const mesh::CellList& mesh) const;

  /// `text` follows the format's name, as in "has no room for ...".
  void say(const std::string& text) const;

  std::string format;          // its name, such as "OBJ"
  std::filesystem::path path;  // which the files beside it are named after
  bool binary = false;
  Warn warn;
  std::vector<File> beside;  // further files, such as an MTL and its images; each name is a file name alone

 private:
  std::set<std::string> fields_, names_;
  bool has_facet_tags_ = false;
  bool has_materials_ = false;
};

}  // namespace cleave::io
