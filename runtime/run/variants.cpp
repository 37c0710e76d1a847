#include "run/variants.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "run/variant_name.h"
#include "run/vary_setting.h"
#include "scene/read.h"
#include "scene/toml.h"
#include "system/cancellation.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;
using KeyPath = std::span<const std::string>;

constexpr std::array<std::string_view, 3> axis_names{"x", "y", "z"};

toml::table material_table(const std::string& name) {
  const auto all = physics::named_materials();
  const auto found = std::ranges::find(all, name, &physics::NamedMaterial::name);
  if (found == all.end()) throw InputError(fmt::format("there is no material '{}'", name));

  const physics::Material& made = found->material;
  toml::table table{
      {"young", made.young}, {"poisson", made.poisson}, {"density", made.density}, {"strength", made.strength}};
  if (made.toughness) table.insert("toughness", *made.toughness);
  return table;
}

/// By its number from 1, its name, or for a vector x, y or z.
std::optional<std::size_t> place_in(const toml::array& list, const std::string& part) {
  for (std::size_t k = 0; k < list.size(); ++k) {
    const bool is_named = list[k].is_table() && (*list[k].as_table())["name"] == part;
    const bool is_axis = k < axis_names.size() && list[k].is_number() && part == axis_names[k];
    if (is_named || is_axis || part == std::to_string(k + 1)) return k;
  }
  return std::nullopt;
}

void assign(toml::node& node, KeyPath path, const toml::node& value);

/// Rigid bodies are left out, unless all are those.
void assign_in_each(toml::array& tables, KeyPath path, const toml::node& value) {
  const auto is_rigid = [](const toml::node& body) {
    return (*body.as_table())["method"] == "rigid" || (*body.as_table())["fixed"] == true;
  };
  bool are_all_rigid = true;
  for (const toml::node& table : tables) are_all_rigid = are_all_rigid && is_rigid(table);

  for (toml::node& table : tables) {
    if (are_all_rigid || !is_rigid(table)) assign(table, path, value);
  }
}

void assign_in_list(toml::array& list, KeyPath path, const toml::node& value) {
  const std::optional<std::size_t> place = place_in(list, path[0]);
  if (place && path.size() == 1) {
    value.visit([&](const auto& typed) { list.replace(list.cbegin() + static_cast<std::ptrdiff_t>(*place), typed); });
  } else if (place) {
    assign(list[*place], path.subspan(1), value);
  } else if (list.is_array_of_tables()) {
    assign_in_each(list, path, value);
  } else {
    throw InputError(fmt::format("that list has no '{}'", path[0]));
  }
}

void assign_in_table(toml::table& table, KeyPath path, const toml::node& value) {
  const std::string& key = path[0];
  if (path.size() == 1) {
    value.visit([&](const auto& typed) { table.insert_or_assign(key, typed); });
    return;
  }

  // To have a part set, a named material is written out, and what is absent starts as a zero vector or an empty table.
  if (key == "material" && table[key].is_string())
    table.insert_or_assign(key, material_table(*table[key].value<std::string>()));
  if (std::ranges::count(axis_names, path[1]) > 0) table.insert(key, toml::array{0, 0, 0});
  table.insert(key, toml::table{});

  assign(table.at(key), path.subspan(1), value);
}

void assign(toml::node& node, KeyPath path, const toml::node& value) {
  if (toml::array* list = node.as_array()) {
    assign_in_list(*list, path, value);
  } else if (toml::table* table = node.as_table()) {
    assign_in_table(*table, path, value);
  } else {
    throw InputError(fmt::format("'{}' follows a key that has no parts", path[0]));
  }
}

/// A key that starts with no table's name is the simulation's, if that has it, or else the bodies'.
std::vector<std::string> from_root(std::vector<std::string> path) {
  if (path[0] == "simulation" || path[0] == "body" || path[0] == "collider") return path;
  path.insert(path.begin(), std::ranges::count(scene::simulation_keys, path[0]) > 0 ? "simulation" : "body");
  return path;
}

VariedValue described(const std::string& typed, const toml::node& value) {
  if (const auto* text = value.as_string()) return {typed, text->get(), true};
  if (const auto* whole = value.as_integer()) return {typed, std::to_string(whole->get())};
  if (const auto* flag = value.as_boolean()) return {typed, flag->get() ? "true" : "false"};

  const auto* real = value.as_floating_point();
  if (real == nullptr || !std::isfinite(real->get())) return {typed, typed, true};

  // Its digits stay as they were typed, unless they hold something that only TOML reads.
  const bool is_plain = typed[0] != '+' && typed.find_first_not_of("0123456789+-.eE") == std::string::npos;
  return {typed, is_plain ? typed : fmt::format("{}", real->get())};
}

VariedValue apply_setting(const VarySetting& setting, std::size_t choice, toml::table& document) {
  const toml::array value = parse_vary_value(setting.values[choice]);
  try {
    assign(document, from_root(setting.path), value.front());
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot vary '{}': {}", setting.key, error.what()));
  }
  return described(setting.values[choice], value.front());
}

/// Makes paths absolute, and lists them.
void anchor_paths(toml::node& node, const fs::path& folder, std::vector<SceneFile>& files) {
  if (toml::array* list = node.as_array()) {
    for (toml::node& item : *list) anchor_paths(item, folder, files);
  }
  if (!node.is_table()) return;

  for (auto&& [key, value] : *node.as_table()) {
    if (value.is_string() && (key == "mesh" || key == "rules" || key == "file")) {
      const fs::path path = scene::file_meant(folder, value.as_string()->get()).lexically_normal();
      *value.as_string() = path.string();
      files.push_back({std::string(key.str()), path});
    }
    anchor_paths(value, folder, files);
  }
}

/// A fault that every variant has is a mistake in the command, and is better told now than by each run.
void require_one_sound(const Variants& variants, const fs::path& file) {
  std::string first_fault;
  for (const Variant& variant : variants.all) {
    try {
      scene::parse_description(variant.scene, file, file.parent_path());
      return;
    } catch (const InputError& error) {
      if (first_fault.empty()) first_fault = error.what();
    }
  }

  // Its line and column are those of a text that the user has never seen.
  constexpr std::string_view end_of_place = ": error: ";
  const std::size_t at = first_fault.find(end_of_place);
  if (at != std::string::npos) first_fault.erase(0, at + end_of_place.size());
  throw InputError(fmt::format("no variant of '{}' is a sound scene: {}", file.string(), first_fault));
}

}  // namespace

Variants vary(const fs::path& scene, const std::vector<std::string>& settings, const RuleSources& rule_sources) {
  const toml::table original = scene::parse_toml(system::read_text(scene), scene);

  Variants variants;
  std::vector<VarySetting> varied;
  std::size_t count = 1;
  for (const std::string& text : settings) {
    const VarySetting& setting = varied.emplace_back(read_vary_setting(text));
    if (std::ranges::count(variants.keys, setting.key) > 0)
      throw InputError(fmt::format("'{}' is varied twice", setting.key));
    variants.keys.push_back(setting.key);

    count *= setting.values.size();
    if (count > most_variants) throw InputError(fmt::format("a sweep has at most {} runs", most_variants));
  }

  VariantNamer namer(rule_sources);
  std::set<std::string> names;
  for (std::size_t number = 0; number < count; ++number) {
    system::throw_if_cancelled();

    // The number has a digit for each setting, which chooses its value.
    Variant variant;
    toml::table document = original;
    std::size_t stride = count;
    for (const VarySetting& setting : varied) {
      stride /= setting.values.size();
      variant.values.push_back(apply_setting(setting, number / stride % setting.values.size(), document));
    }

    std::vector<SceneFile> files;
    anchor_paths(document, fs::absolute(scene).parent_path(), files);
    variant.scene = (std::ostringstream() << document << "\n").str();
    variant.name = namer.name_of(variant, files);
    if (names.insert(variant.name).second) variants.all.push_back(std::move(variant));
  }

  require_one_sound(variants, scene);
  return variants;
}

}  // namespace cleave::run
