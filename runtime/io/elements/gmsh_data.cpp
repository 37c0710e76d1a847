#include "io/elements/gmsh_data.h"

#include <algorithm>
#include <utility>

#include "io/elements/gmsh_hints.h"
#include "mesh/group_fields.h"

namespace cleave::io {
namespace {

std::string_view read_gmsh_string(GmshInput& in) {
  if (in.at_end()) in.fail("the file ends in the names of some data");
  const std::string_view line = in.skip_line();
  const std::string_view inside = line.substr(line.find('"') + 1);
  return inside.substr(0, inside.find('"'));
}

mesh::Field unpadded_vec2(const std::string& name, const std::vector<double>& triples) {
  mesh::Field field{name, ValueType::Vec2};
  field.values.reserve(triples.size() / 3 * 2);
  for (std::size_t at = 0; at < triples.size(); at += 3)
    field.values.insert(field.values.end(), {triples[at], triples[at + 1]});
  return field;
}

}  // namespace

void GmshData::read(GmshInput& in, bool on_points, std::size_t rows, const RowOf& row_of) {
  // Three lists of tags: strings, of which the first is the name; reals; and ints.
  std::string name;
  std::string_view hints;
  for (std::size_t k = 0, strings = in.count("strings"); k < strings; ++k) {
    const std::string_view text = read_gmsh_string(in);
    if (k == 0) name = text;
    if (k > 0 && text.starts_with(gmsh_hints::prefix)) hints = text;
  }

  for (std::size_t reals = in.count("reals"); reals > 0; --reals) in.number("a time");
  std::vector<std::int64_t> header(in.count("ints"));
  for (std::int64_t& each : header) each = in.integer("a whole number");
  if (header.size() < 3 || header[1] < 1 || header[1] > 9)
    in.fail("data needs a step, from 1 to 9 components, and a count");
  in.skip_line();

  // Several sections of one step are the parts of a partitioned mesh, and replace nothing.
  const std::size_t components = header[1];
  const auto [entry, is_new] = views_.try_emplace({on_points, name, components});
  if (views_.size() > mesh::most_fields) in.fail("a mesh may have at most 256 fields");
  View& view = entry->second;
  if (!is_new && view.step != header[0]) replaced_.add(name);
  view.step = header[0];
  view.is_vec2 = components == 3 && hints.find(gmsh_hints::vec2) != std::string_view::npos;
  view.is_on_corners = on_points && hints.find(gmsh_hints::corners) != std::string_view::npos;
  view.values.resize(components * rows);

  for (std::size_t left = in.checked_count(header[2], "rows of data"); left > 0; --left) {
    const std::optional<std::uint32_t> row = row_of(in.read_int());
    for (std::size_t k = 0; k < components; ++k) {
      const double value = in.scalar(Scalar::F64);
      if (row) view.values[*row * components + k] = value;
    }
  }
}

void GmshData::add_fields(mesh::CellList& mesh) {
  for (auto& [key, view] : views_) {
    const auto& [on_points, name, components] = key;
    std::vector<mesh::Field>& fields = on_points ? mesh.point_data : mesh.cell_data;
    view.values.resize(components * (on_points ? mesh.points.size() : mesh.size()));
    if (view.is_vec2) {
      fields.push_back(unpadded_vec2(name, view.values));
    } else {
      mesh::add_array(fields, name, false, components, std::move(view.values));
    }
  }
  replaced_.note(mesh, "data keeps its last time step; earlier steps, left out");
}

void GmshData::restore_corner_data(mesh::CellList& mesh) const {
  std::vector<mesh::Field> moved;
  for (const auto& [key, view] : views_) {
    if (!view.is_on_corners || mesh::map_dimension(mesh) == 3) continue;
    const auto field = std::ranges::find(mesh.point_data, std::get<std::string>(key), &mesh::Field::name);
    if (field == mesh.point_data.end()) continue;
    moved.push_back(std::move(*field));
    mesh.point_data.erase(field);
  }
  mesh.corner_data = mesh::select_rows(moved, mesh.all_corners);
}

}  // namespace cleave::io
