#include "syntax/diagnostics.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <tuple>
#include <utility>

#include "system/spelling.h"
#include "system/text_file.h"

namespace cleave::syntax {
namespace {

// One mistake can cause very many messages. Warnings may fill only half of what is kept, to leave room for errors.
constexpr std::size_t most_kept = 1000;
constexpr std::size_t most_shown = 40;

constexpr std::size_t excerpt_width = 120;  // characters
constexpr std::size_t excerpt_margin = 20;  // characters; a span that starts this near the right end is centred

/// The part of the line around the span, and the marks under it. Unprintable bytes show as '?'.
std::pair<std::string, std::string> excerpt(const Span& span) {
  std::string_view rest = span.source->line(span.line);
  const std::size_t first = span.column > excerpt_width - excerpt_margin ? span.column - excerpt_width / 2 : 1;
  std::string text = first > 1 ? "..." : "";
  std::string marks(text.size() + span.column - first, ' ');
  marks += '^';

  // Columns count characters, not bytes.
  for (std::size_t column = 1; !rest.empty() && column < first + excerpt_width; ++column) {
    const std::size_t size = system::character_size(rest);
    if (column >= first) {
      const bool printable = size > 1 || (size == 1 && std::isprint(static_cast<unsigned char>(rest[0])) != 0);
      const std::string_view stand_in = rest[0] == '\t' ? " " : "?";
      text += printable ? rest.substr(0, size) : stand_in;
    }
    if (column > span.column && column < span.column + span.length) marks += '~';
    rest.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return {rest.empty() ? text : text + "...", marks};
}

}  // namespace

std::span<const std::string_view> diagnostic_names() {
#define CLEAVE_NAME(name) std::string_view(#name),
  static constexpr std::array names{CLEAVE_DIAGNOSTICS(CLEAVE_NAME)};
#undef CLEAVE_NAME
  return names;
}

std::string render(const Diagnostic& diagnostic) {
  const auto [text, marks] = excerpt(diagnostic.span);
  return fmt::format("{}: {}: {} [{}]\n{:5} | {}\n      | {}\n      = hint: {}", to_string(diagnostic.span),
                     diagnostic.is_error ? "error" : "warning", diagnostic.cause,
                     diagnostic_names()[static_cast<std::size_t>(diagnostic.kind)], diagnostic.span.line, text, marks,
                     diagnostic.hint);
}

std::string suggest(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise) {
  constexpr std::size_t longest_name = 100;  // characters; bounds the time to compare it with every candidate
  if (name.size() > longest_name) return otherwise;

  // A candidate may differ by about one slip in three characters.
  constexpr std::size_t characters_per_slip = 3;
  std::size_t best = (name.size() + 1) / characters_per_slip + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = system::slips_between(name, candidate);
    if (distance >= best) continue;
    best = distance;
    otherwise = "did you mean '" + candidate + "'?";
  }
  return otherwise;
}

void Diagnostics::error(Diag kind, const Span& span, std::string cause, std::string hint) {
  ++errors_raised_;
  add({kind, true, span, std::move(cause), std::move(hint)});
}

void Diagnostics::warning(Diag kind, const Span& span, std::string cause, std::string hint) {
  if (all_.size() < most_kept / 2) add({kind, false, span, std::move(cause), std::move(hint)});
}

void Diagnostics::add(Diagnostic diagnostic) {
  const auto identity = [](const Diagnostic& d) {
    return std::tie(d.kind, d.span.source, d.span.line, d.span.column, d.cause);
  };
  if (all_.size() >= most_kept) return;
  // A module for both dimensions is checked twice, and would say most things twice.
  if (std::ranges::any_of(all_, [&](const Diagnostic& d) { return identity(d) == identity(diagnostic); })) return;
  all_.push_back(std::move(diagnostic));
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Diagnostic> sorted = all_;
  std::ranges::stable_sort(
      sorted, {}, [](const Diagnostic& d) { return std::tie(d.span.source->name, d.span.line, d.span.column); });
  return sorted;
}

std::string Diagnostics::render_all() const {
  std::vector<Diagnostic> shown = sorted();
  if (shown.size() > most_shown) std::ranges::stable_partition(shown, &Diagnostic::is_error);
  std::string text;
  for (std::size_t k = 0; k < std::min(shown.size(), most_shown); ++k) text += (k > 0 ? "\n" : "") + render(shown[k]);
  if (shown.size() > most_shown) text += fmt::format("\n... and at least {} more", shown.size() - most_shown);
  return text;
}

}  // namespace cleave::syntax
