#include "io/elements/reading.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <utility>

#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

void note_count(mesh::CellList& mesh, const std::string& what, std::size_t count) {
  if (count > 0) mesh.notes.push_back(fmt::format("{}: {}", what, count));
}

void note_inner_nodes(mesh::CellList& mesh) {
  if (mesh.inner_nodes.empty()) return;

  std::vector<bool> is_inner(mesh.points.size(), false);
  for (const std::uint32_t node : mesh.inner_nodes) is_inner[node] = true;
  note_count(mesh, "cells of higher order count by their corners; other nodes, left out",
             std::count(is_inner.begin(), is_inner.end(), true));
}

void remove_cells(mesh::CellList& mesh, const std::vector<bool>& is_removed) {
  mesh::CellList rest;
  std::vector<std::uint32_t> rows;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    if (is_removed[cell]) continue;
    rest.add(mesh.shapes[cell], mesh.corners(cell));
    rows.push_back(cell);
  }

  mesh.shapes = std::move(rest.shapes);
  mesh.starts = std::move(rest.starts);
  mesh.all_corners = std::move(rest.all_corners);
  mesh.cell_data = mesh::select_rows(mesh.cell_data, rows);
}

void DroppedParts::add(std::string_view name) {
  constexpr std::size_t most_shown = 8;
  ++count_;

  std::string shown = excerpt(name);
  if (std::ranges::find(names_, shown) != names_.end()) return;
  if (names_.size() < most_shown) {
    names_.push_back(std::move(shown));
  } else {
    has_more_names_ = true;
  }
}

std::string DroppedParts::summary() const {
  return fmt::format("{} ({}{})", count_, fmt::join(names_, ", "), has_more_names_ ? " and others" : "");
}

void DroppedParts::note(mesh::CellList& mesh, const std::string& what) const {
  if (!empty()) mesh.notes.push_back(what + ": " + summary());
}

void GroupNaming::add(const std::string& base, std::int64_t group, std::string_view name) {
  if (group != 0 && !name.empty()) catalogue_.names[base].try_emplace(group, system::plain_name(name));
}

void GroupNaming::give_to(mesh::CellList& mesh) const {
  if (!catalogue_.empty()) mesh.catalogue = std::make_shared<const mesh::Catalogue>(catalogue_);
}

}  // namespace cleave::io
