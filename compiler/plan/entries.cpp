#include "plan/entries.h"

#include <cstdint>
#include <functional>
#include <string>

#include "plan/derived.h"
#include "plan/map_access.h"

namespace cleave::plan {

using namespace ir;

namespace {

using EntryBody = std::function<void(const MapAccess& map, const Value& arguments, const Value& result)>;

Function make_entry(Layout& layout, const std::string& name, const EntryBody& body) {
  constexpr Type const_word_pointer{.scalar = Scalar::I64, .indirection = 1, .read_only = true};

  Builder code("entry_" + name, nothing);
  const MapAccess map(layout, code);
  const Value arguments = code.parameter("arguments", const_word_pointer);
  const Value result = code.parameter("result", i64.pointer());

  body(map, arguments, result);
  return code.finish();
}

/// Appends a value for each of the callee's parameters that has none yet. Each takes one word.
void unpack_arguments(const Function& callee, const Value& words, const std::vector<abi::Word>& fixed,
                      Parts& arguments) {
  const std::int64_t first_parameter = std::ssize(arguments);
  const std::int64_t word_count = std::ssize(callee.parameters) - first_parameter;
  const std::int64_t first_fixed = word_count - std::ssize(fixed);

  for (std::int64_t k = 0; k < word_count; ++k) {
    const Value word = k < first_fixed ? element(words, k) : integer(fixed[k - first_fixed]);
    const Type type = callee.parameters[first_parameter + k]->type;
    arguments.push_back(type == f64 ? reinterpret(f64, word) : convert(type, word));
  }
}

}  // namespace

Function entry_function(Layout& layout, const Function& callee, LeadingArgument leading,
                        const std::vector<abi::Word>& fixed) {
  return make_entry(layout, callee.name, [&](const MapAccess& map, const Value& words, const Value& result) {
    Parts arguments{map.context};
    if (leading == LeadingArgument::ApplyMode) arguments.push_back(constant(u32, Apply));
    if (leading == LeadingArgument::ResultArray) arguments.push_back(result);
    unpack_arguments(callee, words, fixed, arguments);

    const Value returned = call(callee.result, callee.name, arguments);
    if (callee.result == nothing) {
      map.code.evaluate(returned);
    } else {
      map.code.assign(element(result, 0), returned);
    }
  });
}

Function refresh_entry_function(Layout& layout) {
  return make_entry(layout, "refresh", [](const MapAccess& map, const Value& /*arguments*/, const Value& /*result*/) {
    derive_everywhere(map);
  });
}

}  // namespace cleave::plan
