/// \file
/// The numbers of a DataArray in VTK's XML formats: text, or bytes that are inline or appended, and may be compressed.
#pragma once

#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "io/scanner.h"

namespace cleave::io {

class VtuArrays {
 public:
  /// `appended` is all that follows the underscore of AppendedData.
  VtuArrays(std::string file_name, std::size_t file_size, const pugi::xml_node& root, std::string_view appended,
            bool is_base64);

  /// For errors about an element.
  Scanner place_of(const pugi::xml_node& node) const;
  /// Nothing for strings and bits.
  static std::optional<Scalar> type_of(const pugi::xml_node& array);
  /// Empty if there is no such array.
  std::vector<double> read(const pugi::xml_node& array);

 private:
  class Bytes;
  std::uint64_t read_size(Bytes& bytes) const;
  std::string unpack(Bytes& bytes);
  void spend(const Scanner& place, std::uint64_t bytes);

  std::string file_name_;
  std::string_view appended_;
  bool is_base64_, is_big_endian_, has_wide_sizes_;
  std::string compressor_;
  std::size_t budget_;
};

}  // namespace cleave::io
