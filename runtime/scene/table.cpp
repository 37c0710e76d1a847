#include "scene/table.h"

#include <fmt/format.h>

#include <algorithm>

#include <cmath>
#include <limits>

#include "io/spelling.h"
#include "io/text_file.h"

namespace cleave::scene {
namespace {

/// The parser recurses once for each part of a dotted key.
constexpr int most_dots_in_a_line = 500;

std::string place_of(const toml::source_region& source) {
  return fmt::format("{}:{}:{}", source.path ? *source.path : "scene", std::max(source.begin.line, 1U),
                     std::max(source.begin.column, 1U));
}

[[noreturn]] void refuse_at(const toml::source_region& source, std::string_view message) {
  throw InputError(fmt::format("{}: error: {}", place_of(source), message));
}

std::string suggestion(std::string_view given, const Names& names) {
  const auto remoteness = [&](std::string_view name) {
    return static_cast<double>(io::slips_between(given, name)) /
           static_cast<double>(std::max(given.size(), name.size()));
  };
  return fmt::format("the nearest is '{}' (of: {})", std::ranges::min(names, {}, remoteness), fmt::join(names, ", "));
}

std::string describe(const Range& range) {
  return fmt::format("from {:g} to {:g}{}{}", range.low, range.high, range.unit.empty() ? "" : " ", range.unit);
}

double number_in(const toml::node& node, std::string_view key, const Range& range) {
  if (!node.is_number()) refuse_at(node.source(), fmt::format("'{}' takes a number {}", key, describe(range)));
  const double value =
      node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.as_floating_point()->get();
  if (std::isnan(value) || value < range.low || value > range.high) {
    refuse_at(node.source(), fmt::format("'{}' has the value {:g}, but its range is {}", key, value, describe(range)));
  }
  return value;
}

std::vector<double> numbers_in(const toml::node& node, std::string_view key, std::size_t count, const Range& range) {
  const toml::array* array = node.as_array();
  if (array == nullptr || array->size() != count) {
    refuse_at(node.source(),
              fmt::format("'{}' takes {} numbers in brackets, each {}{}", key, count, describe(range),
                          array != nullptr && array->size() > count ? "; a decimal comma would count as two" : ""));
  }
  std::vector<double> values;
  for (const toml::node& element : *array) values.push_back(number_in(element, key, range));
  return values;
}

Vec3 vector_in(const toml::node& node, std::string_view key, const Range& range) {
  const std::vector<double> values = numbers_in(node, key, 3, range);
  return {values[0], values[1], values[2]};
}

/// TOML wants UTF-8 even in comments, where other encodings do no harm.
std::string without_foreign_comments(std::string text) {
  char within = 0;  // a quote, or #
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t size = io::character_size(std::string_view(text).substr(at));
    const char c = text[at];
    if (within == '#' && size == 0) text[at] = '?';
    if (c == '\n' || (c == within && c != '#')) {
      within = 0;
    } else if (within == 0 && (c == '#' || c == '"' || c == '\'')) {
      within = c;
    }
    at += within == '"' && c == '\\' ? 2 : std::max<std::size_t>(size, 1);
  }
  return text;
}

std::string hint_at(std::string_view text, const toml::source_position& position) {
  for (std::size_t line = 1; line < position.line; ++line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  const std::string_view line = text.substr(0, text.find('\n'));
  const auto is_digit = [&](std::size_t at) { return at < line.size() && line[at] >= '0' && line[at] <= '9'; };
  if (const std::size_t comma = line.find(','); line.find('[') > comma && is_digit(comma - 1) && is_digit(comma + 1)) {
    return "; is that a decimal comma? Numbers take a decimal point";
  }
  if (line.find("\xE2\x80\x9C") != std::string_view::npos) return "; text takes straight quotes";
  return line.find('\\') != std::string_view::npos ? "; write a path with / or in single quotes" : "";
}

}  // namespace

toml::table parse_toml(std::string text, const std::string& name) {
  text = without_foreign_comments(std::move(text));
  int line = 1;
  int dots = 0;
  for (const char c : text) {
    if (c == '\n') {
      ++line;
      dots = 0;
    } else if (c == '.' && ++dots > most_dots_in_a_line) {
      throw InputError(fmt::format("{}:{}:1: error: a line may have at most {} dots", name, line, most_dots_in_a_line));
    }
  }
  try {
    return toml::parse(text, name);
  } catch (const toml::parse_error& error) {
    refuse_at(error.source(),
              fmt::format("this is not TOML: {}{}", error.description(), hint_at(text, error.source().begin)));
  }
}

Table::Table(const toml::table& table, std::string title, const Names& keys, Vocabulary* seen)
    : table_(&table), title_(std::move(title)), seen_(seen) {
  for (const std::string_view key : seen != nullptr ? keys : Names()) (*seen)[title_].emplace(key);
  for (const auto& [key, value] : table) {
    if (std::ranges::find(keys, key.str()) != keys.end()) continue;
    refuse_at(key.source(), fmt::format("unknown key '{}' in {}; {}", key.str(), title_, suggestion(key.str(), keys)));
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
  return number_in(table_->at(key), key, range);
}

double Table::required_real(std::string_view key, const Range& range) const {
  if (!has(key)) refuse(key, fmt::format("{} needs '{}', {}", title_, key, describe(range)));
  return *real(key, range);
}

std::optional<std::int64_t> Table::integer(std::string_view key, std::int64_t low, std::int64_t high) const {
  if (!has(key)) return std::nullopt;
  const auto value = table_->at(key).value_exact<std::int64_t>();
  if (!value || *value < low || *value > high) {
    refuse(key, fmt::format("'{}' takes a whole number from {} to {}", key, low, high));
  }
  return value;
}

std::vector<double> Table::reals(std::string_view key, std::size_t count, const Range& range) const {
  return numbers_in(table_->at(key), key, count, range);
}

std::vector<std::vector<double>> Table::rows(std::string_view key, std::size_t count, const Range& range) const {
  const toml::array* array = table_->at(key).as_array();
  if (array == nullptr || !array->is_homogeneous(toml::node_type::array))
    refuse(key, fmt::format("'{}' takes a list of lists, each of {} numbers", key, count));
  std::vector<std::vector<double>> all;
  for (const toml::node& element : *array) all.push_back(numbers_in(element, key, count, range));
  return all;
}

std::optional<bool> Table::flag(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const auto value = table_->at(key).value_exact<bool>();
  if (!value) refuse(key, fmt::format("'{}' takes true or false, without quotes", key));
  return value;
}

std::optional<Vec3> Table::vector(std::string_view key, const Range& range) const {
  if (!has(key)) return std::nullopt;
  return vector_in(table_->at(key), key, range);
}

std::pair<Vec3, Vec3> Table::corners(std::string_view key) const {
  const toml::array* array = table_->at(key).as_array();
  if (array == nullptr || array->size() != 2 || !array->is_homogeneous(toml::node_type::array)) {
    refuse(key, fmt::format("'{}' takes two corners, [[x, y, z], [x, y, z]]", key));
  }
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Range any{-infinity, infinity, ""};
  return {vector_in(array->front(), key, any), vector_in(array->back(), key, any)};
}

std::optional<std::string> Table::text(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  auto value = table_->at(key).value_exact<std::string>();
  if (!value || value->empty()) refuse(key, fmt::format("'{}' takes some text in quotes", key));
  return value;
}

std::optional<std::vector<std::string>> Table::texts(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const toml::array* array = table_->at(key).as_array();
  if (array == nullptr || !array->is_homogeneous(toml::node_type::string))
    refuse(key, fmt::format(R"('{}' takes a list of names: ["one", "another"])", key));
  std::vector<std::string> names;
  for (const toml::node& element : *array) names.push_back(element.as_string()->get());
  return names;
}

std::map<std::string, double> Table::named_reals(std::string_view key, const Range& range) const {
  std::map<std::string, double> values;
  if (!has(key)) return values;
  if (!has_table(key)) refuse(key, fmt::format("'{0}' takes a number for each name: {0} = {{ NAME = NUMBER }}", key));
  for (const auto& [name, value] : *table_->at(key).as_table())
    values.emplace(name.str(), number_in(value, name.str(), range));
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
  return Table(*table_->at(key).as_table(), std::move(title), keys, seen_);
}

std::vector<Table> Table::tables(std::string_view key, const std::string& title, const Names& keys) const {
  std::vector<Table> found;
  if (!has(key)) return found;
  const toml::array* array = table_->at(key).as_array();
  if (array == nullptr || (!array->empty() && !array->is_array_of_tables())) {
    refuse(key, fmt::format("'{}' is a list of tables: write {}, with double brackets", key, title));
  }
  for (const toml::node& element : *array) found.emplace_back(*element.as_table(), title, keys, seen_);
  return found;
}

std::string Table::place(std::string_view key) const {
  return place_of(has(key) ? table_->at(key).source() : table_->source());
}

void Table::refuse(std::string_view key, std::string_view message) const {
  throw InputError(fmt::format("{}: error: {}", place(key), message));
}

}  // namespace cleave::scene
