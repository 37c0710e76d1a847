#include "run/vary_setting.h"

#include <fmt/format.h>

#include <optional>
#include <sstream>

#include "cleave/error.h"

namespace cleave::run {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_quote(char c) { return c == '"' || c == '\''; }

std::optional<toml::array> as_toml(std::string_view text) {
  try {
    const toml::table table = toml::parse(fmt::format("value = {}", text));
    if (table.size() != 1) return std::nullopt;
    toml::array list;
    table.at("value").visit([&](const auto& typed) { list.push_back(typed); });
    return list;
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

/// The length of the TOML string that the text starts with, with its quotes; `nowhere` if it is not closed.
std::size_t string_length(std::string_view text) {
  const char quote = text[0];
  const bool is_multiline = text.starts_with(std::string(3, quote));
  const std::string delimiter(is_multiline ? 3 : 1, quote);

  for (std::size_t at = delimiter.size(); at < text.size(); ++at) {
    if (quote == '"' && text[at] == '\\') {
      ++at;
    } else if (text.substr(at).starts_with(delimiter)) {
      // A multi-line string may end in quotes of its own.
      return is_multiline ? std::min(text.find_first_not_of(quote, at), text.size()) : at + 1;
    }
  }
  return nowhere;
}

/// Where the first of these separators stands outside all brackets and strings, or else the text's size.
std::size_t end_of_part(std::string_view text, std::string_view separators) {
  const std::size_t start = text.find_first_not_of(" \t");
  int depth = 0;
  for (std::size_t at = start; at < text.size(); ++at) {
    const char c = text[at];
    if (depth == 0 && separators.find(c) != nowhere) return at;
    if (c == '[' || c == '{') ++depth;
    if ((c == ']' || c == '}') && depth > 0) --depth;

    // Within a bare word, such as bob's, a quote is a letter like any other.
    if (!is_quote(c) || (at != start && depth == 0)) continue;
    const std::size_t length = string_length(text.substr(at));
    if (length != nowhere) at += length - 1;
  }
  return text.size();
}

std::string without_leading_spaces(std::string_view text) {
  return std::string(text.substr(std::min(text.find_first_not_of(' '), text.size())));
}

/// What starts as a string, a list or a table and is none must not pass for a bare word.
void require_well_formed(const std::string& typed) {
  if (as_toml(typed)) return;

  if (is_quote(typed[0])) {
    const std::size_t length = string_length(typed);
    if (length == nowhere) throw InputError(fmt::format("the string {} has no closing quote", typed));
    if (typed.find_first_not_of(" \t", length) == nowhere)
      throw InputError(fmt::format("{} is no TOML string; within double quotes, write \\\\ for a backslash", typed));
  }

  const bool is_bracketed = typed[0] == '[' || typed[0] == '{';
  if (is_bracketed && end_of_part(typed + ",", ",") > typed.size())
    throw InputError(fmt::format("{} has a bracket that is not closed", typed));
}

/// "3..5" is 3, 4 and 5. Any other value stands for itself. Empty if it is no good.
std::vector<std::string> written_out(const std::string& typed) {
  if (typed.empty()) return {};

  std::istringstream range(typed);
  std::int64_t first = 0;
  std::int64_t last = 0;
  const bool is_range = range >> first && range.get() == '.' && range.get() == '.' && range >> last && range.eof();
  if (!is_range) {
    require_well_formed(typed);
    return {typed};
  }

  if (last < first || static_cast<double>(last) - static_cast<double>(first) > most_variants) return {};
  std::vector<std::string> numbers;
  for (std::int64_t k = 0; k <= last - first; ++k) numbers.push_back(std::to_string(first + k));
  return numbers;
}

std::vector<std::string> values_in(std::string_view list) {
  std::vector<std::string> values;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t length = end_of_part(list.substr(start), ",");
    const std::vector<std::string> more = written_out(without_leading_spaces(list.substr(start, length)));
    if (more.empty()) throw InputError(fmt::format("'{}' is no list of values: write a,b,c or 1..10", list));

    values.insert(values.end(), more.begin(), more.end());
    start += length + 1;
  }
  return values;
}

std::string without_quotes(const std::string& part) {
  const std::optional<toml::array> parsed = !part.empty() && is_quote(part[0]) ? as_toml(part) : std::nullopt;
  return parsed ? parsed->front().value_or(part) : part;
}

}  // namespace

VarySetting read_vary_setting(const std::string& text) {
  VarySetting setting;

  // The key's parts end at dots, and the last at the equals sign.
  std::size_t start = 0;
  do {
    const std::size_t length = end_of_part(std::string_view(text).substr(start), ".=");
    if (length == 0 || start + length == text.size())
      throw InputError(fmt::format("--vary takes key=a,b,c, and not '{}'", text));
    setting.path.push_back(without_quotes(without_leading_spaces(text.substr(start, length))));
    start += length + 1;
  } while (text[start - 1] == '.');

  setting.key = text.substr(0, start - 1);
  setting.values = values_in(std::string_view(text).substr(start));
  return setting;
}

toml::array parse_vary_value(const std::string& typed) {
  if (std::optional<toml::array> parsed = as_toml(typed)) return *std::move(parsed);
  toml::array word;
  word.push_back(typed);
  return word;
}

}  // namespace cleave::run
