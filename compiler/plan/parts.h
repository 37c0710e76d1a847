/// \file
/// A value of the language as IR scalars: one, three or nine.
#pragma once

#include <string>
#include <vector>

#include "check/model.h"
#include "plan/builder.h"

namespace cleave::plan {

/// A dart is its u32 index. Where a script holds one across rules, it is an i64 handle.
using Parts = std::vector<ir::Value>;

/// The scalar type of each part; for a dart, that of an index.
ir::Type part_type(ValueType type);

/// "v.x" becomes v_x, and so on.
std::string part_name(const std::string& name, std::size_t part, std::size_t count);

Parts let_parts(ir::Builder& code, const std::string& name, const Parts& parts);
Parts var_parts(ir::Builder& code, const std::string& name, const Parts& parts);
void assign_parts(ir::Builder& code, const Parts& places, const Parts& parts);
Parts zero(ValueType type);

/// Declares the parameters of a rule or script; darts come as `dart_type`. Has an entry for each local.
std::vector<Parts> declare_parameters(ir::Builder& code, const check::Callable& callable, ir::Type dart_type);

/// To and from abi::Word. A dart's word is its handle.
void store_words(ir::Builder& code, const ir::Value& words, const Parts& parts);
Parts load_words(const ir::Value& words, ValueType type, std::int64_t first = 0);

}  // namespace cleave::plan
