#include "io/polygons/obj_tags.h"

#include <algorithm>
#include <charconv>

#include "io/polygons/words.h"
#include "io/scanner.h"

namespace cleave::io::polygons {

bool spells_tag(std::string_view name) {
  return name.starts_with(obj_tag_prefix) && to_whole(name.substr(obj_tag_prefix.size()));
}

bool LabelRuns::varies(std::size_t cells) const {
  std::optional<std::int64_t> seen;
  for (std::size_t k = 0; k < runs_.size(); ++k) {
    const std::size_t end = k + 1 < runs_.size() ? runs_[k + 1].first : cells;
    if (runs_[k].first == end) continue;
    if (seen && *seen != runs_[k].second) return true;
    seen = runs_[k].second;
  }
  return false;
}

bool LabelRuns::is_zero() const {
  return std::ranges::all_of(runs_, [](const auto& run) { return run.second == 0; });
}

std::vector<double> LabelRuns::values(std::size_t cells) const {
  std::vector<double> labels;
  labels.reserve(cells);
  for (std::size_t k = 0; k < runs_.size(); ++k) {
    labels.resize(k + 1 < runs_.size() ? runs_[k + 1].first : cells, static_cast<double>(runs_[k].second));
  }
  return labels;
}

void ObjTags::Numbering::enter(std::string_view rest, std::size_t cell) {
  const std::string word(Scanner("", rest, '#').word());
  auto number = static_cast<std::int64_t>(numbers.size()) + 1;
  if (word.starts_with(obj_tag_prefix)) {
    is_spelt |= std::from_chars(&word[obj_tag_prefix.size()], word.data() + word.size(), number).ec == std::errc{};
  }
  number = numbers.try_emplace(word, number).first->second;
  runs.enter(cell, number);

  // Names that share a tag are known by the word that they share.
  const std::string name = name_in(rest);
  if (word.empty() || spells_tag(word)) return;
  if (const auto [entry, is_new] = names.try_emplace(number, name); entry->second != name) {
    entry->second = name_in(word);
  }
}

void ObjTags::enter(std::string_view keyword, std::string_view rest, std::size_t cell) {
  if (keyword == "usemtl") materials_.enter(rest, cell);
  if (keyword == "g" || keyword == "o") groups_.enter(rest, cell);
  if (keyword != obj_tag_comment) return;

  const std::optional<std::int64_t> number = to_whole(take_word(rest));
  if (!number) return;
  comments_.is_spelt = true;
  comments_.runs.enter(cell, *number);
  if (!trimmed(rest).empty()) comments_.names[*number] = one_line(trimmed(rest));
}

std::optional<ObjTags::Tags> ObjTags::tags(std::size_t cells) const {
  for (const Numbering* source : {&comments_, &materials_, &groups_}) {
    if (source->is_spelt || source->runs.varies(cells)) return Tags{source->runs.values(cells), source->names};
  }
  return std::nullopt;
}

}  // namespace cleave::io::polygons
