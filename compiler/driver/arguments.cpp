#include "driver/arguments.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "syntax/diagnostics.h"

namespace cleave::driver {
namespace {

template <class T>
std::optional<T> parse_number(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

template <class Array>
std::optional<Value> parse_list(std::string_view text) {
  Array values;
  if (std::ranges::count(text, ',') + 1 != std::ssize(values)) return std::nullopt;
  for (double& value : values) {
    const std::optional<double> number = parse_number<double>(text.substr(0, text.find(',')));
    if (!number) return std::nullopt;
    value = *number;
    text.remove_prefix(text.find(',') + 1);
  }
  return values;
}

std::optional<Value> parse_value(const Parameter& parameter, const std::string& text, const GMap& map) {
  if (!parameter.members.empty()) {
    const auto member = std::ranges::find(parameter.members, text);
    if (member == parameter.members.end()) return std::nullopt;
    return std::int64_t{member - parameter.members.begin()};
  }

  switch (parameter.type) {
    case ValueType::Bool:
      return text == "true" || text == "false" ? std::optional<Value>(text == "true") : std::nullopt;
    case ValueType::Int: return parse_number<std::int64_t>(text);
    case ValueType::Real: return parse_number<double>(text);
    case ValueType::Vec2: return parse_list<Vec3>(text + ",0");
    case ValueType::Vec3: return parse_list<Vec3>(text);
    case ValueType::Mat3: return parse_list<Mat3>(text);
    default: {
      const Dart dart{parse_number<std::uint32_t>(text).value_or(abi::none)};
      return map.contains(dart) ? std::optional<Value>(map.handle(dart)) : std::nullopt;
    }
  }
}

std::string form_of(const Parameter& parameter) {
  if (!parameter.members.empty()) return fmt::format("one of {}", fmt::join(parameter.members, ", "));
  constexpr std::array forms{"true or false",
                             "a whole number",
                             "a number such as 0.5",
                             "three numbers, x,y,z",
                             "nine numbers by rows, with commas between",
                             "the index of one of the map's darts",
                             "two numbers, x,y"};
  return forms[static_cast<std::size_t>(parameter.type)];
}

}  // namespace

Vec3 parse_vector(std::string_view option, const std::string& text) {
  const std::optional<Value> value = parse_list<Vec3>(text);
  if (!value) throw InputError(fmt::format("{} takes three numbers, x,y,z, and not '{}'", option, text));
  return std::get<Vec3>(*value);
}

Rules::Arguments parse_arguments(const Operator& op, const std::vector<std::string>& settings, const GMap& map) {
  std::vector<std::string> names;
  names.reserve(op.parameters.size());
  for (const Parameter& parameter : op.parameters) names.push_back(parameter.name);

  std::vector<std::optional<Value>> given(names.size());
  for (const std::string& setting : settings) {
    const auto refuse = [&](const std::string& reason) {
      return InputError(fmt::format("--set {}: {}", setting, reason));
    };

    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw refuse("expected name=value");
    const std::string name = setting.substr(0, equals);
    const std::size_t k = std::ranges::find(names, name) - names.begin();
    if (k == names.size()) {
      const std::string all = names.empty() ? "it has none" : fmt::format("it has {}", fmt::join(names, ", "));
      throw refuse(fmt::format("'{}' has no parameter '{}'; {}", op.name, name, syntax::suggest(name, names, all)));
    }

    if (given[k]) throw refuse("'" + name + "' is set twice");
    given[k] = parse_value(op.parameters[k], setting.substr(equals + 1), map);
    if (!given[k]) throw refuse("expected " + form_of(op.parameters[k]));
  }

  // What is not set takes its default.
  Rules::Arguments arguments;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!given[k] && !op.parameters[k].default_value) {
      throw InputError(
          fmt::format("'{}' needs --set {}=VALUE, where VALUE is {}", op.name, names[k], form_of(op.parameters[k])));
    }
    arguments.push_back(given[k] ? *given[k] : *op.parameters[k].default_value);
  }
  return arguments;
}

std::string format_argument(const Parameter& parameter, const Value& value) {
  const auto spell = [&]<class T>(const T& held) {
    if constexpr (std::is_same_v<T, Handle>) {
      return std::to_string(held.index);
    } else if constexpr (std::is_arithmetic_v<T>) {
      return parameter.members.empty() ? fmt::format("{}", held) : parameter.members[static_cast<std::size_t>(held)];
    } else {
      return fmt::format("{}", fmt::join(held, ","));
    }
  };
  return parameter.name + "=" + std::visit(spell, value);
}

std::vector<Dart> parse_hooks(const Operator& op, const std::vector<std::string>& darts, const GMap& map) {
  if (!op.is_rule) throw InputError("--at is for rules, and '" + op.name + "' is a script");
  if (std::ssize(darts) != op.hooks)
    throw InputError(fmt::format("'{}' needs one --at for each of its {} hooks", op.name, op.hooks));

  std::vector<Dart> hooks;
  for (const std::string& text : darts) {
    hooks.push_back({parse_number<std::uint32_t>(text).value_or(abi::none)});
    if (!map.contains(hooks.back()))
      throw InputError(fmt::format("--at {}: expected a dart's index, below {}", text, map.slot_count()));
  }
  return hooks;
}

}  // namespace cleave::driver
