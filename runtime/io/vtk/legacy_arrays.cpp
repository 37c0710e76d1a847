#include "io/vtk/legacy_arrays.h"

#include <charconv>
#include <map>

#include "gmap/large_arrays.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// Whether a blank line in metadata was an empty name or string, and not its end. The scanner stands after that line.
bool legacy_metadata_goes_on(Scanner ahead, bool expects_name) {
  constexpr std::size_t most_words = 4;
  std::vector<std::string> words;
  while (words.size() < most_words && !ahead.at_line_end()) words.push_back(system::lower_case(ahead.word()));

  // A name is one word, and whatever may follow metadata has more.
  if (words.size() <= 1) return expects_name && (words.empty() || words[0] != "null_array");
  if (words.size() == 2) return words[0] == "information";
  return words[0] == "name" && words[2] == "location";
}

}  // namespace

std::string LegacyArrays::read_name() {
  const std::string_view written = in_.word();
  std::string name;
  for (std::size_t at = 0; at < written.size(); ++at) {
    unsigned char code = 0;
    const char* digits = written.data() + at + 1;
    const bool is_escape = written[at] == '%' && at + 2 < written.size() &&
                           std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += is_escape ? static_cast<char>(code) : written[at];
    at += is_escape ? 2 : 0;
  }
  return name;
}

LegacyType LegacyArrays::read_type() {
  static const std::map<std::string, Scalar> types{
      {"char", Scalar::I8},           {"signed_char", Scalar::I8},     {"unsigned_char", Scalar::U8},
      {"short", Scalar::I16},         {"unsigned_short", Scalar::U16}, {"int", Scalar::I32},
      {"unsigned_int", Scalar::U32},  {"long", Scalar::I64},           {"unsigned_long", Scalar::U64},
      {"float", Scalar::F32},         {"double", Scalar::F64},         {"vtkidtype", Scalar::I32},
      {"vtktypeint8", Scalar::I8},    {"vtktypeuint8", Scalar::U8},    {"vtktypeint16", Scalar::I16},
      {"vtktypeuint16", Scalar::U16}, {"vtktypeint32", Scalar::I32},   {"vtktypeuint32", Scalar::U32},
      {"vtktypeint64", Scalar::I64},  {"vtktypeuint64", Scalar::U64},  {"vtktypefloat32", Scalar::F32},
      {"vtktypefloat64", Scalar::F64}};

  const std::string name = system::lower_case(in_.word());
  if (name == "bit") return {in_.is_binary() ? LegacyType::Kind::Bits : LegacyType::Kind::Numbers, Scalar::U8};
  if (name.ends_with("string")) return {LegacyType::Kind::Strings};
  if (name == "variant") return {LegacyType::Kind::Variants};
  if (!types.contains(name)) in_.unexpected(name, "a type of number");
  return {LegacyType::Kind::Numbers, types.at(name)};
}

std::vector<double> LegacyArrays::read(LegacyType type, std::size_t rows, std::size_t components,
                                       std::string_view items, std::string_view name) {
  if (!type.holds_numbers()) in_.fail("the " + std::string(items) + " must be numbers");
  if (in_.is_binary()) in_.skip_line();
  const bool bits = type.kind == LegacyType::Kind::Bits;
  const std::size_t count = rows * components;  // each is below 2^32
  in_.checked_count(static_cast<std::int64_t>(bits ? count / 8 : count), "numbers of " + std::string(items));

  std::vector<double> values;
  gmap_internal::make_room(values, count);
  values.resize(count);
  // Bits are packed eight to a byte, the highest first.
  const std::string_view packed = in_.take(bits ? (count + 7) / 8 : 0);
  for (std::size_t k = 0; k < count; ++k) {
    if (!bits) in_.require_more(k / components, rows, items);
    values[k] = bits ? packed[k / 8] >> (7 - k % 8) & 1 : in_.scalar(type.scalar);
  }

  skip_metadata(components, name.empty() ? items : name);
  return values;
}

void LegacyArrays::skip(LegacyType type, std::size_t rows, std::size_t components, std::string_view name) {
  notes_.add_named(VtkNotes::no_numbers, name);
  in_.skip_line();
  for (std::size_t left = in_.checked_count(static_cast<std::int64_t>(rows * components), "strings"); left > 0;
       --left) {
    // Variants are lines of text in a binary file too.
    if (!in_.is_binary() || type.kind == LegacyType::Kind::Variants) {
      in_.skip_line();
      continue;
    }

    // The top two bits say how many bytes the length has.
    const auto first = in_.binary<std::uint8_t>();
    std::uint64_t length = first & 0x3FU;
    for (unsigned k = 1; k < 8U >> (first >> 6U); ++k) length = length << 8U | in_.binary<std::uint8_t>();
    in_.take(length);
  }
  skip_metadata(components, name);
}

void LegacyArrays::skip_metadata(std::size_t components, std::string_view name) {
  if (system::lower_case(in_.peek_word()) != "metadata") return;
  in_.word();
  in_.skip_line();

  // A blank line ends it, but a component without a name has one too.
  std::size_t names_left = 0;
  while (in_.remaining() > 0) {
    const bool is_blank = in_.at_line_end();
    const bool starts_names = system::lower_case(in_.skip_line()).starts_with("component_names");
    if (starts_names) notes_.add_named(VtkNotes::component_names, name);

    if (names_left > 0) --names_left;
    if (starts_names) names_left = components;
    if (is_blank && !legacy_metadata_goes_on(in_, names_left > 0)) return;
  }
}

}  // namespace cleave::io
