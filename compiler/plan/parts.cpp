#include "plan/parts.h"

namespace cleave::plan {

using namespace ir;

Type part_type(ValueType type) {
  if (holds_reals(type)) return f64;
  if (type == ValueType::Dart) return u32;
  return type == ValueType::Bool ? boolean : i64;
}

std::string part_name(const std::string& name, std::size_t part, std::size_t count) {
  if (count == 1) return name;
  return name + "_" + (count == 9 ? std::string(1, "xyz"[part / 3]) : "") + "xyz"[part % 3];
}

Parts let_parts(Builder& code, const std::string& name, const Parts& parts) {
  Parts result;
  for (const Value& part : parts) result.push_back(code.let(part_name(name, result.size(), parts.size()), part));
  return result;
}

Parts var_parts(Builder& code, const std::string& name, const Parts& parts) {
  Parts result;
  for (const Value& part : parts) result.push_back(code.var(part_name(name, result.size(), parts.size()), part));
  return result;
}

void assign_parts(Builder& code, const Parts& places, const Parts& parts) {
  for (std::size_t k = 0; k < parts.size(); ++k) code.assign(places[k], convert(places[k]->type, parts[k]));
}

Parts zero(ValueType type) { return Parts(width(type), constant(part_type(type), 0)); }

std::vector<Parts> declare_parameters(Builder& code, const check::Callable& callable, Type dart_type) {
  std::vector<Parts> locals(callable.locals.size());
  for (std::size_t k = 0; k < callable.parameter_count; ++k) {
    const ValueType type = callable.locals[k].type.stored();
    for (int part = 0; part < width(type); ++part) {
      locals[k].push_back(code.parameter(part_name(callable.locals[k].name, part, width(type)),
                                         type == ValueType::Dart ? dart_type : part_type(type)));
    }
  }
  return locals;
}

void store_words(Builder& code, const Value& words, const Parts& parts) {
  for (std::int64_t k = 0; k < std::ssize(parts); ++k) {
    code.assign(element(words, k), parts[k]->type == f64 ? bits(i64, parts[k]) : convert(i64, parts[k]));
  }
}

Parts load_words(const Value& words, ValueType type, std::int64_t first) {
  Parts parts;
  for (int k = 0; k < width(type); ++k) {
    const Value word = element(words, first + k);
    parts.push_back(holds_reals(type) ? bits(f64, word) : convert(type == ValueType::Bool ? boolean : i64, word));
  }
  return parts;
}

}  // namespace cleave::plan
