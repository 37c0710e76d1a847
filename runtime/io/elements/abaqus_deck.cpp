#include "io/elements/abaqus_deck.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/elements/reading.h"
#include "io/file_limits.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

// docs/groups.md lists these limits.
constexpr std::size_t abaqus_deepest_include = 16;
constexpr std::size_t abaqus_most_includes = 4096;
constexpr std::size_t abaqus_entry_size = 16;  // bytes, as counted against most_decoded()

/// At the commas outside quotes.
void split_abaqus_line(std::string_view line, std::vector<std::string_view>& fields) {
  bool is_quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') is_quoted = !is_quoted;
    if (line[at] != ',' || is_quoted) continue;
    fields.push_back(trimmed(line.substr(start, at - start)));
    start = at + 1;
  }

  fields.push_back(trimmed(line.substr(start)));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

std::string abaqus_word(std::string_view text) {
  std::string word = system::lower_case(text);
  std::erase_if(word, [](char c) { return c == ' ' || c == '\t'; });
  return word;
}

/// Some programs end every keyword with a comma, so the next line must itself look like parameters.
bool continues_abaqus_keyword(std::string_view line) {
  if (line.starts_with('*')) return false;
  const std::string first = abaqus_word(line.substr(0, line.find(',')));
  return line.find('=') != std::string_view::npos || first == "generate" || first == "internal" || first == "unsorted";
}

}  // namespace

std::string AbaqusKeyword::value(std::string_view parameter) const {
  const auto found = parameters.find(parameter);
  return found == parameters.end() ? "" : found->second;
}

std::string abaqus_unquoted(std::string_view text) {
  std::string name(text);
  std::erase(name, '"');
  return name;
}

std::string_view AbaqusDeck::Cursor::take_line() {
  const std::string_view taken = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  ++line;
  return trimmed(taken);
}

AbaqusDeck::AbaqusDeck(File file) {
  sources_.push_back({std::move(file.name), system::decode_text(std::move(file.bytes))});
  cursors_.push_back({.rest = sources_[0].text});
  distinct_bytes_ = sources_[0].text.size();
}

void AbaqusDeck::look_ahead() {
  std::string_view comment;
  while (!keyword_ahead_ && data_ahead_.empty() && !cursors_.empty()) {
    if (cursors_.back().rest.empty()) {
      cursors_.pop_back();
      continue;
    }

    const std::string_view line = cursors_.back().take_line();
    place_ahead_ = {cursors_.back().file, cursors_.back().line};
    if (line.starts_with("**")) {
      comment = line;
    } else if (!line.starts_with('*')) {
      data_ahead_ = line;
    } else if (AbaqusKeyword keyword = parse_keyword(line); keyword.name == "include") {
      include(keyword.value("input"));
    } else {
      keyword.comment = comment;
      keyword_ahead_ = std::move(keyword);
    }
  }
}

AbaqusKeyword AbaqusDeck::parse_keyword(std::string_view line) {
  std::vector<std::string_view> parts;
  split_abaqus_line(line, parts);
  while (line.ends_with(',')) {
    Cursor ahead = cursors_.back();
    line = ahead.take_line();
    if (!continues_abaqus_keyword(line)) break;
    split_abaqus_line(line, parts);
    cursors_.back() = ahead;
  }

  AbaqusKeyword keyword{.name = abaqus_word(parts[0].substr(1)), .written = parts[0]};
  for (std::size_t k = 1; k < parts.size(); ++k) {
    const std::size_t equals = parts[k].find('=');
    const std::string_view value = equals == std::string_view::npos ? "" : trimmed(parts[k].substr(equals + 1));
    keyword.parameters[abaqus_word(parts[k].substr(0, equals))] = abaqus_unquoted(value);
  }
  return keyword;
}

std::filesystem::path AbaqusDeck::locate(std::string name) const {
  namespace fs = std::filesystem;
  const std::string subject = "cannot include '" + system::plain_name(name) + "': ";
  std::ranges::replace(name, '\\', '/');

  // Abaqus looks beside the deck. Other programs look beside the file that does the including.
  std::error_code error;
  const fs::path folder = fs::path(sources_[0].name).parent_path();
  fs::path path = folder / name;
  if (!fs::exists(path, error)) path = fs::path(sources_[place_ahead_.file].name).parent_path() / name;

  // Links are resolved first, so that none leads out of the folder.
  const fs::path root = fs::weakly_canonical(fs::absolute(folder / ".", error), error);
  const fs::path inside = fs::weakly_canonical(fs::absolute(path, error), error).lexically_relative(root);
  if (inside.empty() || *inside.begin() == "..")
    fail_at(place_ahead_, subject + "it must be in the deck's folder, or below it");
  if (!fs::is_regular_file(root / inside, error)) fail_at(place_ahead_, subject + "there is no such file");
  return folder / inside;
}

void AbaqusDeck::include(const std::string& name) {
  if (name.empty()) fail_at(place_ahead_, "INPUT= must name the file to include");
  if (cursors_.size() > abaqus_deepest_include)
    fail_at(place_ahead_, fmt::format("files include each other more than {} deep", abaqus_deepest_include));
  if (++includes_ > abaqus_most_includes)
    fail_at(place_ahead_, fmt::format("a deck may include files at most {} times", abaqus_most_includes));

  const auto [entry, is_new] = included_.try_emplace(locate(name), sources_.size());
  if (is_new) {
    sources_.push_back({entry->first.string(), system::read_text(entry->first)});
    distinct_bytes_ += sources_.back().text.size();
  }

  const std::string& text = sources_[entry->second].text;
  included_bytes_ += text.size();
  if (included_bytes_ > most_decoded(distinct_bytes_))
    fail_at(place_ahead_, "the included text is past the limit of 64 MB and 100 times the files' size");
  cursors_.push_back({.file = entry->second, .rest = text});
}

std::optional<AbaqusKeyword> AbaqusDeck::next_keyword() {
  for (look_ahead(); !data_ahead_.empty(); look_ahead()) data_ahead_ = {};
  place_ = place_ahead_;
  std::optional<AbaqusKeyword> keyword = std::exchange(keyword_ahead_, std::nullopt);

  // These may take their data from a file.
  const auto is = [&](std::string_view name) { return keyword && keyword->name == name; };
  if ((is("node") || is("element") || is("nset") || is("elset")) && keyword->has("input"))
    include(keyword->value("input"));
  return keyword;
}

bool AbaqusDeck::next_data() {
  look_ahead();
  if (data_ahead_.empty()) return false;

  place_ = place_ahead_;
  ends_in_comma_ = data_ahead_.ends_with(',');
  fields_.clear();
  split_abaqus_line(std::exchange(data_ahead_, {}), fields_);
  return true;
}

std::int64_t AbaqusDeck::integer(std::size_t field, std::string_view what) const {
  const std::string_view text = field < fields_.size() ? fields_[field] : "";
  const std::optional<std::int64_t> value = parse_integer(text);
  if (!value) fail(fmt::format("expected {}, found '{}'", what, excerpt(text)));
  return *value;
}

double AbaqusDeck::coordinate(std::size_t field) const {
  if (field >= fields_.size() || fields_[field].empty()) return 0;

  double value = 0;
  const auto parses = [&](std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
    return error != std::errc::invalid_argument && end == text.data() + text.size();
  };
  if (!parses(fields_[field])) {
    std::string fortran = system::lower_case(fields_[field]);  // 1.5D+03
    std::ranges::replace(fortran, 'd', 'e');
    if (!parses(fortran)) fail(fmt::format("expected a coordinate, found '{}'", excerpt(fields_[field])));
  }

  if (!(std::abs(value) <= largest_coordinate))
    fail(fmt::format("a coordinate is {}, and the limit is {}", value, largest_coordinate));
  return value;
}

void AbaqusDeck::fail_at(AbaqusPlace place, const std::string& cause) const {
  throw InputError(fmt::format("{}, line {}: {}", sources_[place.file].name, place.line, cause));
}

void AbaqusDeck::count_entries(std::size_t entries, AbaqusPlace place) {
  const std::size_t most = most_decoded(distinct_bytes_) / abaqus_entry_size;
  entries_ += entries;
  if (entries_ > most) {
    fail_at(place, fmt::format("its instances and sets are past the limit for files of this size, which is {} nodes, "
                               "corners and members",
                               most));
  }
}

std::vector<std::filesystem::path> AbaqusDeck::files() const {
  std::vector<std::filesystem::path> paths;
  paths.reserve(sources_.size());
  for (const Source& source : sources_) paths.emplace_back(source.name);
  return paths;
}

std::vector<std::filesystem::path> abaqus_sources(File file) {
  AbaqusDeck deck(std::move(file));
  try {
    while (deck.next_keyword()) {
    }
  } catch (const InputError&) {
    return deck.files();  // reading the mesh gives the error
  }
  return deck.files();
}

}  // namespace cleave::io
