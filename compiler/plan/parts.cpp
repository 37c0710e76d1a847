#include "plan/parts.h"

#include <string_view>

namespace cleave::plan {

using namespace ir;

namespace {

/// Gives v for a scalar, v_x to v_z for a vector, and v_xx to v_zz for a matrix.
std::string part_name(const std::string& name, std::size_t part, std::size_t part_count) {
  constexpr std::string_view axes = "xyz";

  if (part_count == 1) return name;
  if (part_count == mat3_parts) return name + "_" + axes[part / 3] + axes[part % 3];
  return name + "_" + axes[part % 3];
}

Value to_word(const Value& part) { return part->type == f64 ? reinterpret(i64, part) : convert(i64, part); }

Value from_word(const Value& word, ValueType type) {
  if (holds_reals(type)) return reinterpret(f64, word);
  return type == ValueType::Bool ? convert(boolean, word) : word;
}

}  // namespace

Type part_type(ValueType type) {
  if (holds_reals(type)) return f64;
  if (type == ValueType::Dart) return dart_index_type;
  if (type == ValueType::Bool) return boolean;
  return i64;
}

Parts zero_parts(ValueType type) { return Parts(width(type), constant(part_type(type), 0)); }

Parts concatenate(const std::vector<Parts>& values) {
  Parts all;
  for (const Parts& value : values) all.insert(all.end(), value.begin(), value.end());
  return all;
}

Parts let_parts(Builder& code, const std::string& name, const Parts& parts) {
  Parts variables(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) variables[k] = code.let(part_name(name, k, parts.size()), parts[k]);
  return variables;
}

Parts var_parts(Builder& code, const std::string& name, const Parts& parts) {
  Parts variables(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) variables[k] = code.var(part_name(name, k, parts.size()), parts[k]);
  return variables;
}

void assign_parts(Builder& code, const Parts& places, const Parts& parts) {
  for (std::size_t k = 0; k < parts.size(); ++k) code.assign(places[k], convert(places[k]->type, parts[k]));
}

std::vector<Parts> declare_parameters(Builder& code, const check::Callable& callable, Type dart_type) {
  std::vector<Parts> locals(callable.locals.size());

  for (std::size_t k = 0; k < callable.parameter_count; ++k) {
    const check::Local& parameter = callable.locals[k];
    const ValueType type = parameter.type.stored();
    const Type scalar = type == ValueType::Dart ? dart_type : part_type(type);

    for (int part = 0; part < width(type); ++part) {
      const std::string name = part_name(parameter.name, part, width(type));
      locals[k].push_back(code.parameter(name, scalar));
    }
  }

  return locals;
}

void store_words(Builder& code, const Value& words, const Parts& parts) {
  for (std::int64_t k = 0; k < std::ssize(parts); ++k) code.assign(element(words, k), to_word(parts[k]));
}

Parts load_words(const Value& words, ValueType type) {
  Parts parts(width(type));
  for (std::int64_t k = 0; k < std::ssize(parts); ++k) parts[k] = from_word(element(words, k), type);
  return parts;
}

Value array_of_words(Builder& code, const std::string& name, const Parts& parts) {
  Value words = code.array(name, i64, std::ssize(parts));
  store_words(code, words, parts);
  return words;
}

}  // namespace cleave::plan
