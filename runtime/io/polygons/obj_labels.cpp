#include "io/polygons/obj_labels.h"

#include <utility>

#include "io/polygons/attributes.h"
#include "io/polygons/words.h"

namespace cleave::io::polygons {
namespace {

/// Names the tags that cells have. Those of loose edges become facet tags.
void name_tags(const mesh::CellList& mesh, const ObjTags::Tags& tags, mesh::Catalogue& catalogue) {
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const bool is_face = mesh.shapes[cell] == mesh::Shape::Polygon;
    const bool is_as_before =
        is_face && cell > 0 && mesh.shapes[cell - 1] == mesh.shapes[cell] && tags.values[cell - 1] == tags.values[cell];
    if (is_as_before || (!is_face && mesh.corners(cell).size() != 2)) continue;

    const std::int64_t tag = mesh::to_int(tags.values[cell]);
    const std::string_view name = name_of(tags.names, tag);
    if (!name.empty()) catalogue.names[is_face ? "tag" : "facet_tag"][tag] = name;
  }
}

}  // namespace

bool ObjLabels::enter(std::string_view keyword, std::string_view rest, std::size_t cell) {
  if (keyword == "o") {
    objects_.current = name_in(rest);
  } else if (keyword == "g") {
    groups_.current = name_in(rest);
    if (spells_tag(groups_.current)) groups_.current.clear();
  } else if (keyword == "usemtl") {
    material_ = name_in(rest);
  } else if (keyword == "s") {
    const std::string_view group = take_word(rest);
    smoothing_group_ = to_whole(group).value_or(group == "on" ? 1 : 0);
    has_changed_ = true;
    return true;
  } else if (keyword != obj_tag_comment) {
    return false;
  }

  tags_.enter(keyword, rest, cell);
  has_changed_ = true;
  return true;
}

void ObjLabels::Named::start_run(std::size_t cell) {
  const auto next = static_cast<std::int64_t>(numbers.size()) + 1;
  runs.enter(cell, current.empty() ? 0 : numbers.try_emplace(current, next).first->second);
}

void ObjLabels::start_runs(std::size_t cell) {
  objects_.start_run(cell);
  groups_.start_run(cell);
  material_runs_.enter(cell, materials_.number_of(material_));
  smoothing_runs_.enter(cell, smoothing_group_);
  has_changed_ = false;
}

void ObjLabels::add_to(mesh::CellList& mesh) {
  mesh::Catalogue catalogue = materials_.finish(mesh.notes);
  if (std::optional<ObjTags::Tags> tags = tags_.tags(mesh.size())) {
    if (!tags->names.empty()) name_tags(mesh, *tags, catalogue);
    mesh.cell_data.push_back({"tag", ValueType::Int, std::move(tags->values)});
  }

  const auto add_field = [&](const char* name, const LabelRuns& runs) {
    if (!runs.is_zero()) mesh.cell_data.push_back({name, ValueType::Int, runs.values(mesh.size())});
  };
  add_field(mesh::field_names::material, material_runs_);
  add_field(mesh::field_names::object, objects_.runs);
  add_field(mesh::field_names::group, groups_.runs);
  add_field(mesh::field_names::smoothing_group, smoothing_runs_);

  for (const auto& [name, number] : objects_.numbers) catalogue.names[mesh::field_names::object][number] = name;
  for (const auto& [name, number] : groups_.numbers) catalogue.names[mesh::field_names::group][number] = name;
  attach_catalogue(mesh, std::move(catalogue));
}

}  // namespace cleave::io::polygons
