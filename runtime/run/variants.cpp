#include "run/variants.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "math/noise.h"
#include "scene/read.h"
#include "scene/toml.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;
using Path = std::vector<std::string>;

constexpr std::size_t most_variants = 1'000'000;

/// At the separators that are outside all brackets and quotes.
std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  char quote = 0;
  for (const char c : text) {
    if (c == quote || (quote == 0 && (c == '"' || c == '\''))) quote = c == quote ? '\0' : c;
    if (quote == 0) depth += static_cast<int>(c == '[' || c == '{') - static_cast<int>(c == ']' || c == '}');
    if (c == separator && depth == 0 && quote == 0) {
      parts.emplace_back();
    } else if (c != ' ' || !parts.back().empty()) {
      parts.back() += c;
    }
  }
  return parts;
}

/// "3..5" is 3, 4 and 5.
std::vector<std::string> values_in(std::string_view list) {
  std::vector<std::string> values;
  for (const std::string& value : split(list, ',')) {
    std::istringstream range(value);
    std::int64_t first = 0;
    std::int64_t last = 0;
    const bool is_range = range >> first && range.get() == '.' && range.get() == '.' && range >> last && range.eof();
    if (value.empty() ||
        (is_range && (last < first || static_cast<double>(last) - static_cast<double>(first) > most_variants))) {
      throw InputError(fmt::format("'{}' is no list of values: write a,b,c or 1..10", list));
    }
    if (!is_range) values.push_back(value);
    for (std::int64_t k = 0; is_range && k <= last - first; ++k) values.push_back(std::to_string(first + k));
  }
  return values;
}

/// A word that is not TOML is text.
toml::table parse_value(const std::string& value) {
  try {
    return toml::parse("value = " + value);
  } catch (const toml::parse_error&) {
    return toml::table{{"value", value}};
  }
}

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
std::size_t place_in(const toml::array& list, const std::string& part) {
  for (std::size_t k = 0; k < list.size(); ++k) {
    const bool is_named = list[k].is_table() && (*list[k].as_table())["name"] == part;
    if (is_named || part == std::to_string(k + 1) || (k < 3 && list[k].is_number() && part == std::string(1, "xyz"[k])))
      return k;
  }
  return list.size();
}

void assign(toml::node& node, std::span<const std::string> path, const toml::node& value);

/// With no number or name, it goes to each table of the list but for rigid bodies, unless all are those.
void assign_in(toml::array& list, std::span<const std::string> path, const toml::node& value) {
  const std::size_t place = place_in(list, path[0]);
  if (place < list.size() && path.size() == 1) {
    value.visit([&](const auto& typed) { list.replace(list.cbegin() + static_cast<std::ptrdiff_t>(place), typed); });
    return;
  }
  if (place < list.size()) {
    assign(list[place], path.subspan(1), value);
    return;
  }
  if (!list.is_array_of_tables()) throw InputError(fmt::format("that list has no '{}'", path[0]));
  const auto is_rigid = [](const toml::node& body) {
    return (*body.as_table())["method"] == "rigid" || (*body.as_table())["fixed"] == true;
  };
  bool are_all_rigid = true;
  for (const toml::node& table : list) are_all_rigid = are_all_rigid && is_rigid(table);
  for (toml::node& table : list) {
    if (are_all_rigid || !is_rigid(table)) assign(table, path, value);
  }
}

void assign(toml::node& node, std::span<const std::string> path, const toml::node& value) {
  if (node.is_array()) {
    assign_in(*node.as_array(), path, value);
    return;
  }
  if (!node.is_table()) throw InputError(fmt::format("'{}' follows a key that has no parts", path[0]));
  toml::table& table = *node.as_table();
  if (path.size() == 1) {
    value.visit([&](const auto& typed) { table.insert_or_assign(path[0], typed); });
    return;
  }
  if (path[0] == "material" && table["material"].is_string())
    table.insert_or_assign("material", material_table(*table["material"].value<std::string>()));
  if (path[1] == "x" || path[1] == "y" || path[1] == "z") table.insert(path[0], toml::array{0, 0, 0});
  assign(table.insert(path[0], toml::table{}).first->second, path.subspan(1), value);
}

/// Makes paths absolute, and lists them.
void anchor_paths(toml::node& node, const fs::path& folder, std::vector<std::string>& files) {
  for (std::size_t k = 0; node.is_array() && k < node.as_array()->size(); ++k)
    anchor_paths((*node.as_array())[k], folder, files);
  if (!node.is_table()) return;
  for (auto&& [key, value] : *node.as_table()) {
    if (value.is_string() && (key == "mesh" || key == "rules" || key == "file")) {
      *value.as_string() = files.emplace_back((folder / value.as_string()->get()).lexically_normal());
    }
    anchor_paths(value, folder, files);
  }
}

/// The same in every version, so that a sweep can go on after an upgrade.
std::uint64_t hash_of(std::string_view bytes) {
  std::uint64_t hash = 0;
  for (const char c : bytes) hash = math::mix(hash, static_cast<unsigned char>(c));
  return hash;
}

/// Of the content of these files. `known` spares reading one twice. One that cannot be read is left to its run to
/// report.
std::uint64_t hash_of_files(const std::vector<std::string>& files, std::map<std::string, std::uint64_t>& known) {
  std::uint64_t hash = 0;
  for (const std::string& file : files) {
    try {
      if (!known.contains(file)) known.emplace(file, hash_of(system::read_bytes(file)));
      hash = math::mix(hash, known[file]);
    } catch (const InputError&) {
      continue;
    }
  }
  return hash;
}

/// A key that starts with no table's name is the simulation's, if that has it, or else the bodies'.
Path path_of(const std::string& key) {
  Path path = split(key, '.');
  if (path[0] == "simulation" || path[0] == "body" || path[0] == "collider") return path;
  path.insert(path.begin(), std::ranges::count(scene::simulation_keys, path[0]) > 0 ? "simulation" : "body");
  return path;
}

std::string name_of(const Variant& variant, std::uint64_t files_hash) {
  std::string name;
  for (const char c : fmt::format("{}_", fmt::join(variant.values, "_"))) {
    const bool is_kept = std::isalnum(static_cast<unsigned char>(c)) != 0 || (!name.empty() && c == '.') || c == '-';
    if (is_kept || (!name.empty() && name.back() != '_')) name += is_kept ? c : '_';
  }
  return fmt::format("run_{:.48}{:012x}", name, (hash_of(variant.scene) ^ files_hash) >> 16);
}

void require_one_sound(const Variants& variants, const fs::path& file) {
  std::string first_fault;
  for (const Variant& variant : variants.all) {
    try {
      scene::parse_description(variant.scene, file, file.parent_path());
      return;
    } catch (const InputError& error) {
      const std::string_view message = error.what();
      if (first_fault.empty()) first_fault = message.substr(std::min(message.find(": error: ") + 9, message.size()));
    }
  }
  throw InputError(fmt::format("no variant of '{}' is a sound scene: {}", file.string(), first_fault));
}

}  // namespace

Variants vary(const fs::path& scene, const std::vector<std::string>& settings) {
  const toml::table original = scene::parse_toml(system::read_text(scene), scene);
  Variants variants;
  std::vector<std::vector<std::string>> lists;
  std::size_t count = 1;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw InputError(fmt::format("--vary takes key=a,b,c, and not '{}'", setting));
    if (std::ranges::count(variants.keys, setting.substr(0, equals)) > 0)
      throw InputError(fmt::format("'{}' is varied twice", setting.substr(0, equals)));
    variants.keys.push_back(setting.substr(0, equals));
    count *= lists.emplace_back(values_in(setting.substr(equals + 1))).size();
    if (count > most_variants) throw InputError(fmt::format("a sweep has at most {} runs", most_variants));
  }
  std::set<std::string> names;
  std::map<std::string, std::uint64_t> file_hashes;
  for (std::size_t number = 0; number < count; ++number) {
    Variant variant;
    toml::table document = original;
    for (std::size_t k = 0, stride = count; k < lists.size(); ++k) {
      stride /= lists[k].size();
      const toml::table value = parse_value(variant.values.emplace_back(lists[k][number / stride % lists[k].size()]));
      try {
        assign(document, path_of(variants.keys[k]), value.at("value"));
      } catch (const InputError& error) {
        throw InputError(fmt::format("cannot vary '{}': {}", variants.keys[k], error.what()));
      }
    }
    std::vector<std::string> files;
    anchor_paths(document, fs::absolute(scene).parent_path(), files);
    variant.scene = (std::ostringstream() << document << "\n").str();
    variant.name = name_of(variant, hash_of_files(files, file_hashes));
    if (names.insert(variant.name).second) variants.all.push_back(std::move(variant));
  }
  require_one_sound(variants, scene);
  return variants;
}

}  // namespace cleave::run
