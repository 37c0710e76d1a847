#include "physics/groups.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>
#include <span>

#include "gmap/catalogue.h"
#include "system/spelling.h"
#include "system/text_file.h"

namespace cleave::physics {
namespace {

using gmap_internal::LabelNames;
namespace field_names = gmap_internal::field_names;

/// One way in which a mesh has groups.
struct GroupFamily {
  const char* embedding;
  const char* title;
  bool has_numbers;  // that mean something to the user
};
constexpr GroupFamily facet_groups{"facet_tag", "facets", true};
constexpr GroupFamily cell_groups{"tag", "cells", true};
constexpr GroupFamily vertex_groups{"marker", "vertices", true};

constexpr std::array families_by_number{facet_groups, cell_groups, vertex_groups};
/// An OBJ file's `tag` has some of the names of its objects, groups or materials, for some of their faces. Abaqus gives
/// one name to the nodes of a face and to the elements behind it, and a load is meant for the nodes.
constexpr std::array families_by_name{GroupFamily{field_names::object, "objects", false},
                                      GroupFamily{field_names::group, "groups", false},
                                      GroupFamily{field_names::material, "materials", false},
                                      facet_groups,
                                      vertex_groups,
                                      cell_groups};

/// Of each family, in a message.
constexpr std::size_t most_listed_groups = 40;

bool has_ints(const GMap& map, const std::string& name) {
  const std::optional<Embedding> embedding = map.find_embedding(name);
  return embedding && embedding->type == ValueType::Int;
}

/// The embedding of an item's first group, and then those of its further ones.
std::vector<std::string> embeddings_of(const GMap& map, const GroupFamily& family) {
  const std::string displaced = std::string(field_names::displaced) + family.embedding;
  if (!family.has_numbers && has_ints(map, displaced)) return {displaced};

  std::vector<std::string> names;
  for (std::string name = family.embedding; has_ints(map, name);) {
    names.push_back(name);
    name = fmt::format("extra_{}_{}", family.embedding, names.size());
  }
  return names;
}

/// None of them is empty.
LabelNames names_in(const GMap& map, const GroupFamily& family) {
  const auto catalogue = gmap_internal::catalogue_of(map);
  if (catalogue == nullptr) return {};

  LabelNames names;
  if (std::string_view(family.embedding) == field_names::material) {
    for (const gmap_internal::Material& material : catalogue->materials)
      names.emplace(std::ssize(names) + 1, material.name);
  } else if (const auto found = catalogue->names.find(family.embedding); found != catalogue->names.end()) {
    names = found->second;
  }
  std::erase_if(names, [](const auto& entry) { return entry.second.empty(); });
  return names;
}

mesh::Selection members_of(const GMap& map, const std::vector<std::string>& embeddings,
                           const std::set<std::int64_t>& numbers) {
  mesh::Selection members{map.find_embedding(embeddings[0])->orbit, std::vector<bool>(map.slot_count(), false)};
  for (const std::string& name : embeddings) {
    // A further group of 0 is none.
    const bool takes_zero = name == embeddings[0];
    const Column<const std::int64_t> values = map.column<std::int64_t>(name);
    for (const Dart dart : map.darts()) {
      if (numbers.contains(values[dart]) && (takes_zero || values[dart] != 0)) members.darts[dart.index] = true;
    }
  }
  return members;
}

/// What a tag stands for in one family.
std::set<std::int64_t> numbers_for(const GMap& map, const GroupFamily& family, const Tag& tag) {
  if (const auto* number = std::get_if<std::int64_t>(&tag)) {
    // Every untagged facet has 0, so that number can mean only cells.
    const bool is_meant = *number != 0 || std::string_view(family.embedding) == cell_groups.embedding;
    return is_meant ? std::set{*number} : std::set<std::int64_t>();
  }

  // Messages show a name in its plain form, so that must do too. In OBJ, each word of `g a b` is a group.
  const bool has_words = std::string_view(family.embedding) == field_names::group;
  const auto& wanted = std::get<std::string>(tag);
  std::set<std::int64_t> numbers;
  for (const auto& [number, name] : names_in(map, family)) {
    const bool is_a_word = has_words && fmt::format(" {} ", name).find(" " + wanted + " ") != std::string::npos;
    if (is_a_word || name == wanted || system::plain_name(name) == wanted) numbers.insert(number);
  }
  return numbers;
}

std::optional<mesh::Selection> search_families(const GMap& map, std::span<const GroupFamily> families, const Tag& tag,
                                               std::optional<Orbit> preferred) {
  std::optional<mesh::Selection> first;
  for (const GroupFamily& family : families) {
    const std::vector<std::string> embeddings = embeddings_of(map, family);
    const std::set<std::int64_t> numbers = numbers_for(map, family, tag);
    if (embeddings.empty() || numbers.empty()) continue;

    mesh::Selection members = members_of(map, embeddings, numbers);
    if (std::ranges::count(members.darts, true) == 0) continue;
    if (!preferred || members.orbit == *preferred) return members;
    if (!first) first = std::move(members);
  }
  return first;
}

std::optional<std::int64_t> as_whole_number(const std::string& text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

/// Those that a scene can ask for and that have members, each with its name or an empty one.
LabelNames groups_in_use(const GMap& map, const GroupFamily& family) {
  const LabelNames names = names_in(map, family);
  LabelNames groups;
  for (const std::string& embedding : embeddings_of(map, family)) {
    const Column<const std::int64_t> values = map.column<std::int64_t>(embedding);
    for (std::uint32_t cell = 0; cell < values.values().size(); ++cell) {
      const std::int64_t number = values.values()[cell];
      if (!values.in_use(cell) || number == 0 || groups.contains(number)) continue;

      if (names.contains(number)) {
        groups[number] = system::plain_name(names.at(number));
      } else if (family.has_numbers) {
        groups[number] = "";
      }
    }
  }
  return groups;
}

/// "facets: 7 'clamp', 8"
std::string list_groups(const GroupFamily& family, const LabelNames& groups) {
  std::vector<std::string> entries;
  for (const auto& [number, name] : groups) {
    if (entries.size() == most_listed_groups) {
      entries.push_back(fmt::format("and {} more", groups.size() - most_listed_groups));
      break;
    }
    if (name.empty()) {
      entries.push_back(tag_text(number));
    } else {
      entries.push_back(family.has_numbers ? fmt::format("{} '{}'", number, name) : tag_text(name));
    }
  }
  return fmt::format("{}: {}", family.title, fmt::join(entries, ", "));
}

}  // namespace

std::string tag_text(const Tag& tag) {
  const auto* name = std::get_if<std::string>(&tag);
  return name != nullptr ? "'" + *name + "'" : std::to_string(std::get<std::int64_t>(tag));
}

std::optional<mesh::Selection> find_group(const GMap& map, const Tag& tag, std::optional<Orbit> preferred) {
  if (const std::string carried = carried_group_name(tag); has_ints(map, carried))
    return members_of(map, {carried}, {1});

  const auto* name = std::get_if<std::string>(&tag);
  if (name == nullptr) return search_families(map, families_by_number, tag, preferred);
  if (auto named = search_families(map, families_by_name, tag, preferred)) return named;

  const std::optional<std::int64_t> number = as_whole_number(*name);
  return number ? search_families(map, families_by_number, *number, preferred) : std::nullopt;
}

std::string describe_missing_group(const GMap& map, const Tag& tag) {
  std::vector<std::string> lists;
  std::vector<std::string> names;
  for (const GroupFamily& family : families_by_name) {
    const LabelNames groups = groups_in_use(map, family);
    if (!groups.empty()) lists.push_back(list_groups(family, groups));
    for (const auto& [number, name] : groups) {
      if (!name.empty()) names.push_back(name);
    }
  }

  std::string text = "nothing in the mesh has the tag " + tag_text(tag);
  if (lists.empty()) return text + "; the mesh has no tags, so give a box instead";

  const auto* given = std::get_if<std::string>(&tag);
  if (given != nullptr && !names.empty()) {
    const auto remoteness = [&](const std::string& name) {
      return static_cast<double>(system::slips_between(*given, name)) /
             static_cast<double>(std::max(given->size(), name.size()));
    };
    text += fmt::format("; the nearest is '{}'", *std::ranges::min_element(names, {}, remoteness));
  }
  return fmt::format("{} (the mesh has {})", text, fmt::join(lists, "; "));
}

std::string carried_group_name(const Tag& tag) { return "in group " + tag_text(tag); }

}  // namespace cleave::physics
