#include "io/output.h"

namespace cleave::io {

void Output::keep(const std::vector<mesh::Field>& fields) {
  for (const mesh::Field& field : fields) keep(field);
}

std::vector<std::string> Output::left_out(const mesh::CellList& mesh) const {
  std::vector<std::string> lost;
  for (const std::vector<mesh::Field>* fields : {&mesh.point_data, &mesh.corner_data, &mesh.cell_data}) {
    for (const mesh::Field& field : *fields) {
      if (!fields_.contains(field.name)) lost.push_back("'" + field.name + "'");
    }
  }
  if (!has_facet_tags_ && !mesh.facets.empty()) lost.emplace_back("'facet_tag'");
  if (mesh.catalogue == nullptr) return lost;

  if (!has_materials_ && !mesh.catalogue->materials.empty()) {
    lost.emplace_back(mesh.catalogue->images.empty() ? "the materials" : "the materials and their images");
  }
  for (const auto& [embedding, names] : mesh.catalogue->names) {
    if (!names_.contains(embedding)) lost.push_back("the names of '" + embedding + "'");
  }
  return lost;
}

void Output::say(const std::string& text) const {
  if (warn) warn(format + " " + text);
}

}  // namespace cleave::io
