#include "run/csv.h"

#include <algorithm>
#include <array>

#include "system/text_file.h"

namespace cleave::run {
namespace {

/// The starts of formulas and of error values, the apostrophe itself, and blanks that may hide any of them.
constexpr std::string_view special_starts = "=+-@#' \t\r\n";

/// Numbers, dates and times are spelt with the starts of these, as in 1e5, Sept 2, 3 pm and 2024-01-01T10:00Z.
constexpr std::array<std::string_view, 17> numeric_words{
    "january", "february", "march",    "april", "may", "june", "july", "august", "september",
    "october", "november", "december", "am",    "pm",  "e",    "t",    "z"};

bool has_only_numeric_words(std::string_view lower) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
  std::size_t start = lower.find_first_of(letters);
  while (start != std::string_view::npos) {
    const std::size_t end = lower.find_first_not_of(letters, start);
    const std::string_view word = lower.substr(start, end - start);
    if (std::ranges::none_of(numeric_words, [&](std::string_view whole) { return whole.starts_with(word); }))
      return false;
    start = lower.find_first_of(letters, end);
  }
  return true;
}

bool would_be_converted(const std::string& text) {
  if (text.empty() || text[0] == '[' || text[0] == '{') return false;
  if (special_starts.find(text[0]) != std::string_view::npos) return true;

  const std::string lower = system::lower_case(text);
  if (lower == "true" || lower == "false") return true;
  return lower.find_first_of("0123456789") != std::string::npos && has_only_numeric_words(lower);
}

}  // namespace

std::string csv_text(const std::string& text) {
  std::string cell = would_be_converted(text) ? "'" + text : text;

  // Some spreadsheets also split at semicolons and tabs.
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace cleave::run
