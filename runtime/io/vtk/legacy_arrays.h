/// \file
/// The arrays of VTK's legacy format: text or big-endian bytes, each perhaps followed by metadata.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/scanner.h"
#include "io/vtk/vtk_notes.h"

namespace cleave::io {

struct LegacyType {
  enum class Kind { Numbers, Bits, Strings, Variants };
  Kind kind = Kind::Numbers;
  Scalar scalar = Scalar::I32;

  bool holds_numbers() const { return kind == Kind::Numbers || kind == Kind::Bits; }
};

/// Reads from a scanner that it shares with its owner.
class LegacyArrays {
 public:
  LegacyArrays(Scanner& in, VtkNotes& notes) : in_(in), notes_(notes) {}

  /// "%20" stands for a space.
  std::string read_name();
  LegacyType read_type();
  /// Fails unless the type holds numbers. `items` says what the rows are, and `name` is for notes.
  std::vector<double> read(LegacyType type, std::size_t rows, std::size_t components, std::string_view items,
                           std::string_view name = "");
  /// Moves past an array that holds no numbers, and notes it.
  void skip(LegacyType type, std::size_t rows, std::size_t components, std::string_view name);

 private:
  void skip_metadata(std::size_t components, std::string_view name);

  Scanner& in_;
  VtkNotes& notes_;
};

}  // namespace cleave::io
