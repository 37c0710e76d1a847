/// \file
/// Words and numbers from a mesh file, as text or binary, with errors that name the place.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "cleave/gmap.h"
#include "system/text_file.h"

namespace cleave::io {

enum class Scalar { I8, U8, I16, U16, I32, U32, I64, U64, F32, F64 };
constexpr bool is_whole(Scalar type) { return type < Scalar::F32; }
constexpr std::size_t size_of(Scalar type) {
  return is_whole(type) ? std::size_t{1} << static_cast<int>(type) / 2 : 4 + 4 * static_cast<int>(type == Scalar::F64);
}

/// Short, and safe to print.
std::string excerpt(std::string_view text);

/// Each `what` says what was expected, as in "a coordinate".
class Scanner {
 public:
  /// The bytes must outlive it. `comment` starts a comment that runs to the end of its line; 0 for none.
  Scanner(std::string name, std::string_view bytes, char comment = 0);

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void unexpected(std::string_view text, std::string_view what) const;

  const std::string& name() const { return name_; }
  bool at_end();
  bool at_line_end();
  /// Returns the rest of the line.
  std::string_view skip_line();
  /// Empty at the end of the file.
  std::string_view word();
  std::string_view peek_word();
  void expect(std::string_view expected);
  /// Moves past the next occurrence of some text.
  void skip_past(std::string_view text);
  std::size_t remaining() const { return bytes_.size() - at_; }

  /// Any real, also one that is not finite.
  double number(std::string_view what);
  std::int64_t integer(std::string_view what) { return to_integer(required_word(what), what); }
  std::int64_t to_integer(std::string_view text, std::string_view what) const;
  /// As text or as bytes, whichever the file has here.
  double scalar(Scalar type);
  /// Refuses a number with a fraction.
  std::int64_t whole(double value) const;
  double coordinate(double value) const;
  Vec3 point();
  /// Refuses a count of items that the rest of the file is too small to hold.
  std::size_t checked_count(std::int64_t count, std::string_view items) const;
  std::size_t count(std::string_view items);
  /// Fails with "the file ends after `done` of `total` items" if nothing is left.
  void require_more(std::size_t done, std::size_t total, std::string_view items);
  /// An index from 0, given one that counts from `first`.
  std::uint32_t index(std::int64_t written, std::int64_t first, std::size_t points) const;

  /// From here on, places are byte offsets.
  void start_binary(bool swap_bytes);
  bool is_binary() const { return binary_; }
  template <class T>
  T binary() {
    std::array<char, sizeof(T)> raw{};
    std::ranges::copy(take(sizeof(T)), raw.begin());
    if (swap_bytes_) std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }
  std::string_view take(std::size_t size) {
    if (size > remaining()) fail("the file is cut short");
    at_ += size;
    return {bytes_.data() + at_ - size, size};
  }

 private:
  std::string_view required_word(std::string_view what);

  std::string name_;
  std::string_view bytes_;
  std::size_t at_ = 0;
  char comment_;
  bool binary_ = false, swap_bytes_ = false;
};

}  // namespace cleave::io
