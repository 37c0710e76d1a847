#include "scene/table.h"

#include <fmt/format.h>

#include <algorithm>

#include <cmath>
#include <limits>

#include "system/spelling.h"

namespace cleave::scene {
namespace {

[[noreturn]] void refuse_value(const Node& node, std::string_view message) {
  throw InputError(fmt::format("{}: error: {}", node.place, message));
}

/// Null unless the node is a list whose entries are all of this type.
template <class T>
const Node::List* list_of(const Node& node) {
  const auto* list = node.as<Node::List>();
  const auto fits = [](const Node& entry) { return entry.as<T>() != nullptr; };
  return list != nullptr && std::ranges::all_of(*list, fits) ? list : nullptr;
}

std::string suggestion(std::string_view given, const Names& names) {
  const auto remoteness = [&](std::string_view name) {
    return static_cast<double>(system::slips_between(given, name)) /
           static_cast<double>(std::max(given.size(), name.size()));
  };
  return fmt::format("the nearest is '{}' (of: {})", std::ranges::min(names, {}, remoteness), fmt::join(names, ", "));
}

std::string describe_range(const Range& range) {
  return fmt::format("from {:g} to {:g}{}{}", range.low, range.high, range.unit.empty() ? "" : " ", range.unit);
}

double number_in(const Node& node, std::string_view key, const Range& range) {
  const auto* whole = node.as<std::int64_t>();
  const auto* real = node.as<double>();
  if (whole == nullptr && real == nullptr)
    refuse_value(node, fmt::format("'{}' takes a number {}", key, describe_range(range)));

  const double value = whole != nullptr ? static_cast<double>(*whole) : *real;
  if (std::isnan(value) || value < range.low || value > range.high) {
    refuse_value(node, fmt::format("'{}' has the value {:g}, but its range is {}", key, value, describe_range(range)));
  }
  return value;
}

std::vector<double> numbers_in(const Node& node, std::string_view key, std::size_t count, const Range& range) {
  const auto* array = node.as<Node::List>();
  if (array == nullptr || array->size() != count) {
    refuse_value(node,
                 fmt::format("'{}' takes {} numbers in brackets, each {}{}", key, count, describe_range(range),
                             array != nullptr && array->size() > count ? "; a decimal comma would count as two" : ""));
  }

  std::vector<double> values;
  for (const Node& element : *array) values.push_back(number_in(element, key, range));
  return values;
}

Vec3 vector_in(const Node& node, std::string_view key, const Range& range) {
  const std::vector<double> values = numbers_in(node, key, 3, range);
  return {values[0], values[1], values[2]};
}

}  // namespace

Table::Table(const Node& table, std::string title, const Names& keys, Vocabulary* seen)
    : table_(&table), title_(std::move(title)), seen_(seen) {
  for (const std::string_view key : seen != nullptr ? keys : Names()) (*seen)[title_].emplace(key);

  for (const auto& [key, value] : this->keys()) {
    if (std::ranges::find(keys, key) != keys.end()) continue;
    throw InputError(
        fmt::format("{}: error: unknown key '{}' in {}; {}", value.key_place, key, title_, suggestion(key, keys)));
  }
}

std::string_view Table::one_of(const Names& keys, bool required) const {
  std::string_view given;
  for (const std::string_view key : keys) {
    if (!has(key)) continue;
    if (!given.empty()) refuse(key, fmt::format("{} takes either '{}' or '{}', not both", title_, given, key));
    given = key;
  }
  if (required && given.empty()) refuse({}, fmt::format("{} needs one of: {}", title_, fmt::join(keys, ", ")));
  return given;
}

std::optional<double> Table::real(std::string_view key, const Range& range) const {
  if (!has(key)) return std::nullopt;
  return number_in(at(key), key, range);
}

double Table::required_real(std::string_view key, const Range& range) const {
  if (!has(key)) refuse(key, fmt::format("{} needs '{}', {}", title_, key, describe_range(range)));
  return *real(key, range);
}

std::optional<std::int64_t> Table::integer(std::string_view key, std::int64_t low, std::int64_t high) const {
  if (!has(key)) return std::nullopt;
  const auto* value = at(key).as<std::int64_t>();
  if (value == nullptr || *value < low || *value > high) {
    refuse(key, fmt::format("'{}' takes a whole number from {} to {}", key, low, high));
  }
  return *value;
}

std::vector<double> Table::reals(std::string_view key, std::size_t count, const Range& range) const {
  return numbers_in(at(key), key, count, range);
}

std::vector<std::vector<double>> Table::rows(std::string_view key, std::size_t count, const Range& range) const {
  const Node::List* array = list_of<Node::List>(at(key));
  if (array == nullptr || array->empty())
    refuse(key, fmt::format("'{}' takes a list of lists, each of {} numbers", key, count));
  std::vector<std::vector<double>> all;
  for (const Node& element : *array) all.push_back(numbers_in(element, key, count, range));
  return all;
}

std::optional<bool> Table::flag(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const auto* value = at(key).as<bool>();
  if (value == nullptr) refuse(key, fmt::format("'{}' takes true or false, without quotes", key));
  return *value;
}

std::optional<Vec3> Table::vector(std::string_view key, const Range& range) const {
  if (!has(key)) return std::nullopt;
  return vector_in(at(key), key, range);
}

std::pair<Vec3, Vec3> Table::corners(std::string_view key) const {
  const Node::List* array = list_of<Node::List>(at(key));
  if (array == nullptr || array->size() != 2) {
    refuse(key, fmt::format("'{}' takes two corners, [[x, y, z], [x, y, z]]", key));
  }
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Range any{-infinity, infinity, ""};
  return {vector_in(array->front(), key, any), vector_in(array->back(), key, any)};
}

std::optional<std::string> Table::text(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const auto* value = at(key).as<std::string>();
  if (value == nullptr || value->empty()) refuse(key, fmt::format("'{}' takes some text in quotes", key));
  return *value;
}

physics::Tag Table::tag(std::string_view key) const {
  if (const auto* number = at(key).as<std::int64_t>()) return *number;

  const auto* name = at(key).as<std::string>();
  if (name == nullptr || name->empty())
    refuse(key, fmt::format("'{}' takes a group's name in quotes, or its whole number", key));
  return *name;
}

GivenMesh Table::mesh(std::string_view key) const {
  const auto* given = has(key) ? at(key).as<GivenMesh>() : nullptr;
  if (given == nullptr || key != "mesh") return nullptr;

  const GMap& map = **given;
  if (map.dart_count() == 0) refuse(key, "the map that is given as 'mesh' is empty");
  const std::optional<Embedding> position = map.find_embedding("position");
  if (!position || position->type != ValueType::Vec3 || position->orbit != Orbit::vertex(map.dimension()))
    refuse(key, "the map that is given as 'mesh' needs 'position', a vec3 on each vertex");

  const Column<const Vec3> points = map.column<Vec3>("position");
  for (std::uint32_t vertex = 0; vertex < points.values().size(); ++vertex) {
    if (points.in_use(vertex) && !std::isfinite(norm(points.values()[vertex])))
      refuse(key, "the map that is given as 'mesh' has a position that is not finite");
  }
  return *given;
}

std::optional<std::vector<std::string>> Table::texts(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const Node::List* array = list_of<std::string>(at(key));
  if (array == nullptr || array->empty())
    refuse(key, fmt::format(R"('{}' takes a list of names: ["one", "another"])", key));
  std::vector<std::string> names;
  for (const Node& element : *array) names.push_back(*element.as<std::string>());
  return names;
}

std::map<std::string, double> Table::named_reals(std::string_view key, const Range& range) const {
  std::map<std::string, double> values;
  if (!has(key)) return values;
  if (!has_table(key)) refuse(key, fmt::format("'{0}' takes a number for each name: {0} = {{ NAME = NUMBER }}", key));
  for (const auto& [name, value] : *at(key).as<Node::Keys>()) values.emplace(name, number_in(value, name, range));
  return values;
}

std::optional<std::string> Table::choice(std::string_view key, const Names& choices) const {
  for (const std::string_view word : seen_ != nullptr ? choices : Names())
    (*seen_)[fmt::format("{} {}", title_, key)].emplace(word);
  auto value = text(key);
  if (value && std::ranges::find(choices, *value) == choices.end()) {
    refuse(key, fmt::format("unknown {} '{}'; {}", key, *value, suggestion(*value, choices)));
  }
  return value;
}

std::optional<Table> Table::table(std::string_view key, std::string title, const Names& keys) const {
  if (!has(key)) return std::nullopt;
  if (!has_table(key)) refuse(key, fmt::format("'{}' is one table: write {}", key, title));
  return Table(at(key), std::move(title), keys, seen_);
}

std::vector<Table> Table::tables(std::string_view key, const std::string& title, const Names& keys) const {
  std::vector<Table> found;
  if (!has(key)) return found;
  const Node::List* array = list_of<Node::Keys>(at(key));
  if (array == nullptr) {
    refuse(key, fmt::format("'{}' is a list of tables: write {}, with double brackets", key, title));
  }
  for (const Node& element : *array) found.emplace_back(element, title, keys, seen_);
  return found;
}

std::string Table::place(std::string_view key) const { return has(key) ? at(key).place : table_->place; }

void Table::refuse(std::string_view key, std::string_view message) const {
  throw InputError(fmt::format("{}: error: {}", place(key), message));
}

}  // namespace cleave::scene
