#include "io/scanner.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <utility>

#include "io/file_limits.h"

namespace cleave::io {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v'; }

}  // namespace

std::string excerpt(std::string_view text) {
  constexpr std::size_t most_shown = 40;  // characters
  std::string shown(text.substr(0, most_shown));
  std::ranges::replace_if(shown, [](char c) { return c < ' ' || c > '~'; }, '?');
  return shown;
}

Scanner::Scanner(std::string name, std::string_view bytes, char comment)
    : name_(std::move(name)), bytes_(bytes), comment_(comment) {}

void Scanner::fail(const std::string& cause) const {
  if (bytes_.empty()) throw InputError(fmt::format("{}: {}", name_, cause));
  if (binary_) throw InputError(fmt::format("{}, byte {}: {}", name_, at_, cause));
  const std::string_view before = bytes_.substr(0, std::min(at_, bytes_.size() - 1));
  throw InputError(fmt::format("{}, line {}: {}", name_, std::ranges::count(before, '\n') + 1, cause));
}

bool Scanner::at_line_end() {
  while (at_ < bytes_.size() && is_blank(bytes_[at_])) ++at_;
  return at_ == bytes_.size() || bytes_[at_] == '\n' || (comment_ != 0 && bytes_[at_] == comment_);
}

std::string_view Scanner::skip_line() {
  const std::size_t end =
      at_ < bytes_.size() && bytes_[at_] == '\n' ? at_ : std::min(bytes_.find('\n', at_), bytes_.size());
  const std::string_view rest = bytes_.substr(at_, end - at_);
  at_ = std::min(end + 1, bytes_.size());
  return rest;
}

bool Scanner::at_end() {
  while (at_ < bytes_.size() && at_line_end()) skip_line();
  return at_ == bytes_.size();
}

std::string_view Scanner::word() {
  if (at_end()) return {};
  const std::size_t start = at_;
  std::size_t end = start + 1;
  for (; end < bytes_.size(); ++end) {
    const char c = bytes_[end];
    // No separator comes after '#' in ASCII, so most characters take one comparison.
    if (c <= '#' && (is_blank(c) || c == '\n' || c == comment_)) break;
  }
  at_ = end;
  return {bytes_.data() + start, end - start};
}

std::string_view Scanner::peek_word() {
  const std::size_t before = at_;
  const std::string_view next = word();
  at_ = before;
  return next;
}

void Scanner::unexpected(std::string_view text, std::string_view what) const {
  if (text.empty()) fail(fmt::format("the file ends where {} should be", what));
  fail(fmt::format("expected {}, found '{}'{}", what, excerpt(text),
                   text.find(',') == std::string_view::npos
                       ? ""
                       : " (is that a decimal comma? Numbers take a decimal point, and spaces between them)"));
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
  const auto parses = [&](std::string_view digits) {
    const auto [end, error] = fast_float::from_chars(digits.data(), digits.data() + digits.size(), value);
    return error != std::errc::invalid_argument && end == digits.data() + digits.size();
  };
  if (parses(text)) return value;

  std::string fortran = system::lower_case(text);  // 1.5D+03
  std::ranges::replace(fortran, 'd', 'e');
  if (!parses(fortran)) unexpected(text, what);
  return value;
}

std::int64_t Scanner::to_integer(std::string_view text, std::string_view what) const {
  // Most are a few digits, which need none of the checks that from_chars makes.
  constexpr std::size_t most_safe_digits = 18;
  std::int64_t value = 0;
  std::size_t digits = 0;
  for (; digits < std::min(text.size(), most_safe_digits) && text[digits] >= '0' && text[digits] <= '9'; ++digits) {
    value = 10 * value + (text[digits] - '0');
  }
  if (digits > 0 && digits == text.size()) return value;

  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) unexpected(text.empty() ? "/" : text, what);
  return value;
}

double Scanner::scalar(Scalar type) {
  if (!binary_) return number("a number");
  switch (type) {
    case Scalar::I8: return binary<std::int8_t>();
    case Scalar::U8: return binary<std::uint8_t>();
    case Scalar::I16: return binary<std::int16_t>();
    case Scalar::U16: return binary<std::uint16_t>();
    case Scalar::I32: return binary<std::int32_t>();
    case Scalar::U32: return binary<std::uint32_t>();
    case Scalar::I64: return static_cast<double>(binary<std::int64_t>());
    case Scalar::U64: return static_cast<double>(binary<std::uint64_t>());
    case Scalar::F32: return binary<float>();
    default: return binary<double>();
  }
}

std::int64_t Scanner::whole(double value) const {
  constexpr double largest = 1e18;  // well within 64 bits
  const auto rounded = std::abs(value) < largest ? static_cast<std::int64_t>(value) : 0;
  if (static_cast<double>(rounded) != value) fail(fmt::format("expected a whole number, found {}", value));
  return rounded;
}

double Scanner::coordinate(double value) const {
  if (!std::isfinite(value)) fail(fmt::format("a coordinate is {}", value));
  if (std::abs(value) > largest_coordinate)
    fail(fmt::format("a coordinate is {}, and the limit is {}", value, largest_coordinate));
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

std::size_t Scanner::count(std::string_view items) { return checked_count(integer("a count"), items); }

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

}  // namespace cleave::io
