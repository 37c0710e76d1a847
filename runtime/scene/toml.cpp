#include "scene/toml.h"

#include <fmt/core.h>

#include <algorithm>

#include "system/text_file.h"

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

/// TOML wants UTF-8 even in comments, where other encodings do no harm.
std::string without_foreign_comments(std::string text) {
  char within = 0;  // a quote, or #
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t size = system::character_size(std::string_view(text).substr(at));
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
  // An opening curly quote, in UTF-8.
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

Node to_node(const toml::node& given) {
  Node node{.place = place_of(given.source())};

  if (const toml::table* table = given.as_table()) {
    Node::Keys& keys = node.value.emplace<Node::Keys>();
    for (const auto& [key, value] : *table) {
      Node& entry = keys.emplace(key.str(), to_node(value)).first->second;
      entry.key_place = place_of(key.source());
    }
  } else if (const toml::array* array = given.as_array()) {
    Node::List& list = node.value.emplace<Node::List>();
    for (const toml::node& element : *array) list.push_back(to_node(element));
  } else if (given.is_boolean()) {
    node.value = given.as_boolean()->get();
  } else if (given.is_integer()) {
    node.value = given.as_integer()->get();
  } else if (given.is_floating_point()) {
    node.value = given.as_floating_point()->get();
  } else if (given.is_string()) {
    node.value = given.as_string()->get();
  }
  return node;
}

}  // namespace cleave::scene
