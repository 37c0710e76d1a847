#include "io/polygons/words.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

bool separates_words(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string_view without_plus(std::string_view word) { return word.starts_with('+') ? word.substr(1) : word; }

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && separates_words(text.front())) text.remove_prefix(1);
  while (!text.empty() && separates_words(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && separates_words(text.front())) text.remove_prefix(1);
  const std::string_view word(text.begin(), std::ranges::find_if(text, separates_words));
  text.remove_prefix(word.size());
  return word;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::optional<double> to_real(std::string_view word) {
  word = without_plus(word);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return std::nullopt;
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<std::int64_t> to_whole(std::string_view word) {
  word = without_plus(word);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc{} || end != word.data() + word.size()) return std::nullopt;
  return value;
}

std::size_t comment_start(std::string_view text) {
  for (std::size_t at = text.find('#'); at != std::string_view::npos; at = text.find('#', at + 1)) {
    const bool starts_word = at == 0 || separates_words(text[at - 1]);
    const bool ends_word = at + 1 == text.size() || separates_words(text[at + 1]);
    if (starts_word && ends_word) return at;
  }
  return std::string_view::npos;
}

std::string_view without_comment(std::string_view text) { return trimmed(text.substr(0, comment_start(text))); }

std::string name_in(std::string_view text) {
  std::string name(without_comment(text));
  std::ranges::replace(name, '\t', ' ');
  return name.empty() ? name : system::plain_name(name);
}

std::string one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::size_t size = std::max<std::size_t>(system::character_size(text), 1);
    line += separates_words(text[0]) ? " " : system::plain_name(text.substr(0, size));
    text.remove_prefix(size);
  }
  return line;
}

void Tally::add(std::string_view kind, std::string_view example) {
  Found& found = kinds_[kind];
  if (found.count++ == 0) found.example = "'" + system::plain_name(example) + "'";
}

void Tally::add(std::string_view kind, std::string_view item, std::size_t number) {
  Found& found = kinds_[kind];
  if (found.count++ == 0) found.example = fmt::format("{} {}", item, number + 1);
}

void Tally::report(std::vector<std::string>& notes) const {
  for (const auto& [kind, found] : kinds_) {
    notes.push_back(fmt::format("{}: {}, such as {}", kind, found.count, found.example));
  }
}

}  // namespace cleave::io::polygons
