#include "io/vtk/vtu_arrays.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/file_limits.h"
#include "io/vtk/vtu_blocks.h"

namespace cleave::io {
namespace {

constexpr std::array<std::int16_t, 256> base64_values = [] {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::int16_t, 256> values{};
  values.fill(-1);
  for (std::size_t k = 0; k < digits.size(); ++k)
    values[static_cast<unsigned char>(digits[k])] = static_cast<std::int16_t>(k);
  return values;
}();

}  // namespace

/// Raw bytes, or base64. Writers encode a header and its data as one run or as two, so padding can come anywhere.
class VtuArrays::Bytes {
 public:
  Bytes(const Scanner& at, std::string_view text, bool is_base64) : place(at), text_(text), is_base64_(is_base64) {}

  std::string take(std::uint64_t count) {
    if (count > text_.size()) place.fail("the data is cut short");
    std::string bytes(is_base64_ ? std::string(count, '\0') : text_.substr(0, count));
    std::size_t at = is_base64_ ? 0 : count;

    // Each digit of base64 gives six bits, and a byte is taken whenever eight are held.
    for (std::size_t done = 0; is_base64_ && done < count; ++at) {
      if (at == text_.size()) place.fail("the data is cut short");
      const int value = base64_values[static_cast<unsigned char>(text_[at])];
      if (value >= 0) {
        held_ = held_ << 6U | static_cast<unsigned>(value);
        bits_ += 6;
        if (bits_ >= 8) {
          bits_ -= 8;
          bytes[done++] = static_cast<char>(held_ >> bits_);
        }
      } else if (text_[at] == '=') {
        bits_ = 0;
      } else if (static_cast<unsigned char>(text_[at]) > ' ') {
        place.unexpected(text_.substr(at, 8), "base64");
      }
    }

    text_.remove_prefix(at);
    return bytes;
  }

  const Scanner& place;

 private:
  std::string_view text_;
  bool is_base64_;
  unsigned held_ = 0, bits_ = 0;
};

VtuArrays::VtuArrays(std::string file_name, std::size_t file_size, const pugi::xml_node& root,
                     std::string_view appended, bool is_base64)
    : file_name_(std::move(file_name)),
      appended_(appended),
      is_base64_(is_base64),
      is_big_endian_(std::string_view(root.attribute("byte_order").value()) == "BigEndian"),
      has_wide_sizes_(std::string_view(root.attribute("header_type").value()).ends_with("64")),
      compressor_(root.attribute("compressor").value()),
      budget_(most_decoded(file_size)) {}

Scanner VtuArrays::place_of(const pugi::xml_node& node) const {
  const std::string name = excerpt(node.attribute("Name").as_string(node.parent().name()));
  return {fmt::format("{}, {} at byte {}", file_name_,
                      node.name() == std::string_view("DataArray") ? "array '" + name + "'" : excerpt(node.name()),
                      node.offset_debug()),
          {}};
}

std::optional<Scalar> VtuArrays::type_of(const pugi::xml_node& array) {
  constexpr std::array<std::string_view, 10> names{"Int8",   "UInt8", "Int16",  "UInt16",  "Int32",
                                                   "UInt32", "Int64", "UInt64", "Float32", "Float64"};
  const auto* found = std::ranges::find(names, array.attribute("type").value());
  return found == names.end() ? std::nullopt : std::optional(static_cast<Scalar>(found - names.begin()));
}

void VtuArrays::spend(const Scanner& place, std::uint64_t bytes) {
  if (bytes > budget_)
    place.fail("the arrays would decode to more than the limit: 64 MB, and 100 times the file's size");
  budget_ -= bytes;
}

std::uint64_t VtuArrays::read_size(Bytes& bytes) const {
  const std::string raw = bytes.take(has_wide_sizes_ ? 8 : 4);
  Scanner in("", raw);
  in.start_binary(is_big_endian_);
  return has_wide_sizes_ ? in.binary<std::uint64_t>() : in.binary<std::uint32_t>();
}

/// Compressed data has a header: the number of blocks, their size, that of the last one, and each one's packed size.
std::string VtuArrays::unpack(Bytes& bytes) {
  if (compressor_.empty()) return bytes.take(read_size(bytes));

  const std::uint64_t blocks = read_size(bytes);
  const std::uint64_t block_size = read_size(bytes);
  const std::uint64_t last_size = read_size(bytes);
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sizes;
  while (sizes.size() < blocks) {
    sizes.emplace_back(read_size(bytes), sizes.size() + 1 == blocks && last_size != 0 ? last_size : block_size);
    spend(bytes.place, sizes.back().second);
  }

  std::string whole;
  for (const auto& [packed_size, size] : sizes) {
    append_unpacked(bytes.place, compressor_, bytes.take(packed_size), size, whole);
  }
  return whole;
}

std::vector<double> VtuArrays::read(const pugi::xml_node& array) {
  std::vector<double> values;
  if (!array) return values;

  const Scanner place = place_of(array);
  const std::optional<Scalar> type = type_of(array);
  if (!type) place.unexpected(array.attribute("type").as_string("none"), "a type of number");

  const std::string_view format = array.attribute("format").as_string("ascii");
  if (format == "ascii") {
    Scanner in(place.name(), array.text().get());
    while (!in.at_end()) values.push_back(in.scalar(*type));
    return values;
  }

  const bool is_appended = format == "appended";
  if (!is_appended && format != "binary") place.unexpected(format, "the format ascii, binary or appended");
  const std::uint64_t offset = array.attribute("offset").as_ullong();
  if (is_appended && offset > appended_.size()) place.fail("its offset is beyond the appended data");
  Bytes bytes(place, is_appended ? appended_.substr(offset) : array.text().get(), !is_appended || is_base64_);
  const std::string raw = unpack(bytes);

  spend(place, raw.size() / size_of(*type) * sizeof(double));
  gmap_internal::make_room(values, raw.size() / size_of(*type));
  values.resize(raw.size() / size_of(*type));
  Scanner in(place.name(), raw);
  in.start_binary(is_big_endian_);
  for (double& value : values) value = in.scalar(*type);
  return values;
}

}  // namespace cleave::io
