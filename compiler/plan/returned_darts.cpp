#include "plan/returned_darts.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "check/inverse.h"
#include "plan/map_access.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// A rule's function takes the context and the mode, and then its hooks.
constexpr std::size_t first_hook_argument = 2;

bool is_undone_by_route(const check::Module& module, int forward) {
  return std::ranges::any_of(module.rules, [&](const check::Rule& rule) {
    return rule.inverse_of == forward && route_from_returned(module, rule);
  });
}

///     hook = the dart that the route leads to from the given one
///     first, second = given is what the rule returned last ? (hook, given) : (given, hook)
///     result = at_hooks(first)
///     if (result == no_handle) result = at_hooks(second)
Value apply_either_way(const MapAccess& map, const std::string& callee, Parts arguments, const check::Route& route,
                       std::uint32_t last_returned) {
  Builder& code = map.code;
  Value& argument = arguments[first_hook_argument + route.hook];
  const Value given = argument;

  Value hook = given;
  for (const int dimension : route.links) hook = code.let("hook", map.link(hook, dimension));

  // The buffer is empty until the forward rule first applies.
  const Value was_returned = code.var("was_returned", truth(false));
  code.if_then(not_equal(map.buffer_capacity(last_returned), 0), [&] {
    const Value words = map.reserve_words("last_returned", last_returned, integer(1));
    const Value handle = map.handle_of(given);
    code.assign(was_returned, equal(element(words, 0), handle));
  });

  argument = select(was_returned, hook, given);
  const Value result = code.var("result", call(i64, callee, arguments));

  argument = select(was_returned, given, hook);
  code.if_then(equal(result, abi::no_handle), [&] { code.assign(result, call(i64, callee, arguments)); });
  return result;
}

}  // namespace

std::string name_at_hooks(const Layout& layout, int rule) {
  const check::Module& module = layout.module;
  const bool is_wrapped = route_from_returned(module, module.rules[rule]) || is_undone_by_route(module, rule);
  if (!is_wrapped) return layout.rule_name(rule);

  // No name of a user's starts with a number.
  return "rule_" + std::to_string(rule) + "_" + module.rules[rule].name + "_at_hooks";
}

std::uint32_t ReturnedDarts::buffer_of(int forward) {
  if (!buffers_.contains(forward)) buffers_[forward] = layout_.new_buffer();
  return buffers_[forward];
}

std::vector<Function> ReturnedDarts::wrap(int rule, Function at_hooks) {
  std::vector<Function> functions;
  functions.push_back(std::move(at_hooks));
  const std::string callee = name_at_hooks(layout_, rule);
  if (callee == functions[0].name) return functions;

  // The new function takes over the name and the parameters.
  Builder code(std::exchange(functions[0].name, callee), i64, functions[0].comment);
  const MapAccess map(layout_, code);
  Parts arguments{map.context};
  for (std::size_t k = 1; k < functions[0].parameters.size(); ++k) {
    const Value& parameter = functions[0].parameters[k];
    arguments.push_back(code.parameter(parameter->name, parameter->type));
  }

  const check::Rule& source = layout_.module.rules[rule];
  const std::optional<check::Route> route = route_from_returned(layout_.module, source);
  const Value result = route ? apply_either_way(map, callee, arguments, *route, buffer_of(*source.inverse_of))
                             : code.let("result", call(i64, callee, arguments));

  if (is_undone_by_route(layout_.module, rule)) {
    code.if_then(not_equal(result, abi::no_handle), [&] {
      const Value words = map.reserve_words("last_returned", buffer_of(rule), integer(1));
      code.assign(element(words, 0), result);
    });
  }

  code.return_value(result);
  functions.push_back(code.finish());
  return functions;
}

}  // namespace cleave::plan
