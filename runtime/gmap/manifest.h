/// \file
/// What a compiled module tells the runtime about itself. It travels as text, so every back end can embed it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cleave/rules.h"

namespace cleave::gmap_internal {

struct DeclaredEmbedding {
  Embedding embedding;
  bool states_split = false, states_merge = false, states_fill = false;
  bool derived = false;
};

struct DeclaredKernel {
  std::string name;
  std::vector<ValueType> parameters;
  ValueType result = ValueType::Real;
};

struct DeclaredInteraction {
  Orbit each;
  int entry = 0;  // fills a row; the next entry is the loop over the rows of one part
  bool is_parallel = false;
  std::vector<std::uint32_t> tables;   // of the cell in each column after the hook
  std::vector<std::uint32_t> written;  // columns
  std::vector<std::string> paths;  // from the hook's orbit to each dart that a row depends on; a digit for each link
};

/// Entry 0 refreshes the derived embeddings. A rule has its entry to apply it, and the next to sweep it.
struct Manifest {
  std::string name;
  int dimension = 2;
  std::size_t buffers = 0;
  std::vector<Orbit> tables;
  std::vector<DeclaredEmbedding> columns;
  std::vector<DeclaredKernel> kernels;
  std::vector<Operator> operators;
  std::vector<DeclaredInteraction> interactions;
  bool keeps_directions = true;  // abi::mark_forward; the first release's code does not, and its text ends before this
};

std::string to_text(const Manifest& manifest);
/// Throws InputError for the text of another ABI version.
Manifest parse_manifest(std::string_view text);

/// Values as generated code takes and gives them.
void store_words(const Value& value, ValueType type, abi::Word* words);
void append_words(const Value& value, ValueType type, std::vector<abi::Word>& words);
Value from_words(ValueType type, const abi::Word* words);
inline ValueType type_of(const Value& value) { return static_cast<ValueType>(value.index()); }
/// The alternative of Value that holds a type.
inline ValueType held_as(ValueType type) { return type == ValueType::Vec2 ? ValueType::Vec3 : type; }

}  // namespace cleave::gmap_internal
