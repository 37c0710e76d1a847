#include "io/polygons/obj_headings.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <optional>

#include "io/polygons/attributes.h"
#include "io/polygons/obj_tags.h"
#include "io/polygons/words.h"
#include "io/polygons/write_mtl.h"

namespace cleave::io::polygons {
namespace {

using gmap_internal::LabelNames;

/// One field, as one kind of statement.
struct ObjLabelling {
  std::string_view keyword;
  const mesh::Field* field = nullptr;
  LabelNames texts;          // for each value that the field has
  bool spells_zero = false;  // otherwise faces start with 0, and need no statement for it
};

ObjLabelling labelling(std::string_view keyword, const mesh::Field* field,
                       const std::function<std::string(std::int64_t)>& text_of) {
  ObjLabelling result{keyword, field};
  for (std::size_t cell = 0; field != nullptr && cell < field->values.size(); ++cell) {
    if (cell > 0 && field->values[cell] == field->values[cell - 1]) continue;
    const auto [entry, is_new] = result.texts.try_emplace(mesh::to_int(field->values[cell]));
    if (is_new) entry->second = text_of(entry->first);
  }
  return result;
}

ObjLabelling named_labelling(const mesh::CellList& mesh, std::string_view keyword, const char* embedding,
                             std::string_view kind, Output& output) {
  const mesh::Field* field = mesh::find_labels(mesh, embedding);
  if (field != nullptr) output.keep_names(embedding);

  DistinctNames names(kind);
  ObjLabelling result = labelling(keyword, field, [&](std::int64_t value) {
    return value == 0 ? std::string() : names.add(name_of(label_names(mesh, embedding), value), value);
  });
  names.report(output);
  return result;
}

ObjLabelling material_labelling(const mesh::CellList& mesh, std::span<const std::string> names, const Output& output) {
  std::optional<std::int64_t> unknown;
  const mesh::Field* field = names.empty() ? nullptr : mesh::find_labels(mesh, mesh::field_names::material);
  ObjLabelling result = labelling("usemtl", field, [&](std::int64_t value) {
    if (value >= 1 && value <= std::ssize(names)) return names[value - 1];
    if (value != 0) unknown = value;
    return std::string(obj_no_material);
  });

  if (unknown) {
    output.say(fmt::format("gives no material to faces whose '{}' is that of none, such as {}", field->name, *unknown));
  }
  return result;
}

/// Some readers forget the rest at a new object or group, so it is said again there.
std::vector<ObjHeading> list_headings(std::size_t cells, std::vector<ObjLabelling> labellings) {
  std::erase_if(labellings, [](const ObjLabelling& each) { return each.field == nullptr; });

  std::vector<ObjHeading> headings;
  for (std::size_t cell = 0; cell < cells && !labellings.empty(); ++cell) {
    bool is_new_part = false;
    for (const ObjLabelling& each : labellings) {
      const double value = each.field->values[cell];
      const bool has_changed = value != (cell == 0 ? 0 : each.field->values[cell - 1]);
      const bool is_due = (cell == 0 || is_new_part) && (value != 0 || each.spells_zero);
      if (!has_changed && !is_due) continue;

      headings.push_back({cell, each.keyword, each.texts.at(mesh::to_int(value))});
      is_new_part = is_new_part || each.keyword == "o" || each.keyword == "g";
    }
  }
  return headings;
}

/// How far reading a file with some headings gives the mesh's tags back.
struct TagAgreement {
  bool has_numbers = false;
  bool has_names = false;       // every tag that has a name gets it back
  bool has_same_names = false;  // and no other gets one, so the headings already show the tags
};

TagAgreement compare_tags(const std::vector<ObjHeading>& headings, const mesh::Field& tag, const LabelNames& names) {
  ObjTags reader;
  for (const ObjHeading& heading : headings) reader.enter(heading.keyword, heading.rest, heading.cell);
  const std::optional<ObjTags::Tags> read = reader.tags(tag.values.size());
  if (!read) return {};

  TagAgreement agreement{read->values == tag.values, true, true};
  for (std::size_t cell = 0; cell < tag.values.size(); ++cell) {
    if (cell > 0 && tag.values[cell] == tag.values[cell - 1] && read->values[cell] == read->values[cell - 1]) continue;
    const std::string_view name = name_of(names, mesh::to_int(tag.values[cell]));
    if (name == name_of(read->names, mesh::to_int(read->values[cell]))) continue;
    agreement.has_same_names = false;
    if (!name.empty()) agreement.has_names = false;
  }
  return agreement;
}

}  // namespace

std::vector<ObjHeading> obj_headings(const mesh::CellList& mesh, std::span<const std::string> materials,
                                     Output& output) {
  std::vector<ObjLabelling> labellings{
      named_labelling(mesh, "o", mesh::field_names::object, "object", output),
      named_labelling(mesh, "g", mesh::field_names::group, "group", output),
      material_labelling(mesh, materials, output),
      labelling("s", mesh::find_ints(mesh.cell_data, mesh::field_names::smoothing_group),
                [](std::int64_t group) { return group == 0 ? "off" : std::to_string(group); })};
  for (const ObjLabelling& each : labellings) {
    if (each.field != nullptr) output.keep(*each.field);
  }

  std::vector<ObjHeading> headings = list_headings(mesh.size(), labellings);
  const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag");
  if (tag == nullptr) return headings;
  output.keep(*tag);
  output.keep_names("tag");

  // Tags that say something new become the groups, if there are no others, so that other programs see them.
  const LabelNames& names = label_names(mesh, "tag");
  TagAgreement agreement = compare_tags(headings, *tag, names);
  ObjLabelling& groups = labellings[1];
  if (groups.field == nullptr && !agreement.has_same_names && !(agreement.has_numbers && agreement.has_names)) {
    groups = labelling("g", tag, [&](std::int64_t value) {
      const std::string name = statement_name(name_of(names, value));
      return name.empty() ? fmt::format("{}{}", obj_tag_prefix, value) : name;
    });
    groups.spells_zero = true;
    headings = list_headings(mesh.size(), labellings);
    agreement = compare_tags(headings, *tag, names);
  }
  if (agreement.has_numbers && agreement.has_names) return headings;

  // What the statements cannot say goes into comments.
  labellings.push_back(labelling(obj_tag_comment, tag, [&](std::int64_t value) {
    return std::string(trimmed(fmt::format("{} {}", value, one_line(name_of(names, value)))));
  }));
  labellings.back().spells_zero = true;
  return list_headings(mesh.size(), labellings);
}

}  // namespace cleave::io::polygons
