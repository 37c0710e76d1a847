#include "io/scanner.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <utility>

namespace cleave::io {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v'; }

}  // namespace

Scanner::Scanner(std::string name, std::string bytes, char comment)
    : name_(std::move(name)), bytes_(std::move(bytes)), comment_(comment) {}

void Scanner::fail(const std::string& cause) const {
  if (binary_) throw InputError(fmt::format("{}, byte {}: {}", name_, at_, cause));
  const std::string_view before = std::string_view(bytes_).substr(0, std::min(at_, bytes_.size() - 1));
  throw InputError(fmt::format("{}, line {}: {}", name_, std::ranges::count(before, '\n') + 1, cause));
}

bool Scanner::at_line_end() {
  while (at_ < bytes_.size() && is_blank(bytes_[at_])) ++at_;
  return at_ == bytes_.size() || bytes_[at_] == '\n' || (comment_ != 0 && bytes_[at_] == comment_);
}

void Scanner::skip_line() { at_ = std::min(bytes_.find('\n', at_), bytes_.size() - 1) + 1; }

bool Scanner::at_end() {
  while (at_ < bytes_.size() && at_line_end()) skip_line();
  return at_ == bytes_.size();
}

std::string_view Scanner::word() {
  if (at_end()) return {};
  const std::size_t start = at_++;
  while (at_ < bytes_.size() && !is_blank(bytes_[at_]) && bytes_[at_] != '\n' && bytes_[at_] != comment_) ++at_;
  return std::string_view(bytes_).substr(start, at_ - start);
}

void Scanner::unexpected(std::string_view text, std::string_view what) const {
  if (text.empty()) fail(fmt::format("the file ends where {} should be", what));
  std::string shown(text.substr(0, 40));
  std::ranges::replace_if(shown, [](char c) { return c < ' ' || c > '~'; }, '?');
  fail(fmt::format("expected {}, found '{}'{}", what, shown,
                   text.find(',') == std::string_view::npos ? "" : " (numbers take a decimal point and no commas)"));
}

std::string_view Scanner::required_word(std::string_view what) {
  std::string_view text = word();
  if (text.empty()) unexpected(text, what);
  return text.size() > 1 && text[0] == '+' ? text.substr(1) : text;
}

void Scanner::expect(std::string_view expected) {
  if (const std::string_view found = word(); found != expected) unexpected(found, expected);
}

void Scanner::skip_past(std::string_view text) {
  const std::size_t found = bytes_.find(text, at_);
  if (found == std::string::npos) unexpected({}, text);
  at_ = found + text.size();
}

double Scanner::number(std::string_view what) {
  const std::string_view text = required_word(what);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) unexpected(text, what);
  return value;
}

std::int64_t Scanner::to_integer(std::string_view text, std::string_view what) const {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) unexpected(text.empty() ? "/" : text, what);
  return value;
}

double Scanner::coordinate(double value) const {
  if (!std::isfinite(value)) fail(fmt::format("a coordinate is {}", value));
  return value;
}

Vec3 Scanner::point() {
  Vec3 point{};
  for (double& x : point) x = coordinate(binary_ ? binary<double>() : number("a coordinate"));
  return point;
}

std::size_t Scanner::checked_count(std::int64_t count, std::string_view items) const {
  if (count < 0 || std::cmp_greater(count, bytes_.size() - at_))
    fail(fmt::format("the file cannot hold {} {}", count, items));
  return count;
}

std::size_t Scanner::count(std::string_view items) {
  return checked_count(integer(fmt::format("the number of {}", items)), items);
}

void Scanner::require_more(std::size_t done, std::size_t total, std::string_view items) {
  if (binary_ ? at_ == bytes_.size() : at_end())
    fail(fmt::format("the file ends after {} of {} {}", done, total, items));
}

std::uint32_t Scanner::index(std::int64_t written, std::int64_t first, std::size_t points) const {
  if (written < first || std::cmp_greater_equal(written - first, points)) {
    fail(
        fmt::format("vertex index {} is out of range: there are {} vertices, counted from {}", written, points, first));
  }
  return written - first;
}

void Scanner::start_binary(bool swap_bytes) {
  binary_ = true;
  swap_bytes_ = swap_bytes;
}

std::string_view Scanner::take(std::size_t size) {
  if (size > bytes_.size() - at_) fail("the file is cut short");
  return std::string_view(bytes_).substr(std::exchange(at_, at_ + size), size);
}

}  // namespace cleave::io
