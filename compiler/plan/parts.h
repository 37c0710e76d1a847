/// \file
/// A value of the language as IR scalars. The IR has no vectors, so a value is split into its parts.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "check/model.h"
#include "plan/builder.h"

namespace cleave::plan {

// Throughout the planner, a Value is an expression of the IR, not the cleave::Value that the runtime passes around.
using ir::Value;

/// One scalar for a bool, an int, a real or a dart; two or three for a vector; nine for a mat3, row by row.
///
/// A dart has two forms. Its *index* is a u32, and is good until the map changes. Its *handle* is an i64 that also
/// holds its generation, so that a script can keep it across rules and learn whether the dart has been deleted.
using Parts = std::vector<Value>;

inline constexpr std::size_t vec3_parts = 3;
inline constexpr std::size_t mat3_parts = 9;

inline constexpr ir::Type dart_index_type = ir::u32;
inline constexpr ir::Type dart_handle_type = ir::i64;

/// The scalar type of each part; for a dart, that of its index.
ir::Type part_type(ValueType type);

Parts zero_parts(ValueType type);

/// The parts of several values, one after another.
Parts concatenate(const std::vector<Parts>& values);

// As the Builder's let, var and assign, for each part. The parts of a vector v are named v_x, v_y and v_z.
Parts let_parts(ir::Builder& code, const std::string& name, const Parts& parts);
Parts var_parts(ir::Builder& code, const std::string& name, const Parts& parts);
/// Converts each part to the type of its place, since a column holds a bool as an i64.
void assign_parts(ir::Builder& code, const Parts& places, const Parts& parts);

/// Declares the parameters of a rule or a script, with darts as `dart_type`. The result has an entry for each local
/// of the callable, which is empty unless that is a parameter.
std::vector<Parts> declare_parameters(ir::Builder& code, const check::Callable& callable, ir::Type dart_type);

// To and from arrays of abi::Word, in which values pass between generated code and the runtime. A part takes one
// word. A real keeps its bits, and a dart that leaves the function must be a handle.
void store_words(ir::Builder& code, const Value& words, const Parts& parts);
Parts load_words(const Value& words, ValueType type);
/// A new array on the stack that holds the parts.
Value array_of_words(ir::Builder& code, const std::string& name, const Parts& parts);

}  // namespace cleave::plan
