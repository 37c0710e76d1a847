#include "cleave/rules.h"

#include <algorithm>
#include <array>
#include <utility>

#include "gmap/session.h"

namespace cleave {
namespace {

using gmap_internal::Session;

void require_alive(const Session& session, const Operator& op, Handle handle, bool check_generation) {
  const gmap_internal::Storage& storage = session.storage;
  if (handle.index < storage.slots && (storage.marks[handle.index] & abi::mark_dead) == 0 &&
      (!check_generation || storage.generations[handle.index] == handle.generation)) {
    return;
  }
  throw InputError("'" + op.name + "' was given a dart that is not in the map");
}

void append_argument(Session& session, const Operator& op, const Parameter& parameter, const Value& value) {
  const ValueType given = gmap_internal::type_of(value);
  if (given == ValueType::Int && parameter.type == ValueType::Real) {
    gmap_internal::append_words(static_cast<double>(std::get<std::int64_t>(value)), parameter.type, session.words);
    return;
  }

  const auto refuse = [&](const std::string& reason) {
    return InputError("parameter '" + parameter.name + "' of '" + op.name + "' " + reason);
  };
  if (given != gmap_internal::held_as(parameter.type)) {
    throw refuse("is " + std::string(to_string(parameter.type)) + ", not " + std::string(to_string(given)));
  }
  if (given == ValueType::Dart) require_alive(session, op, std::get<Handle>(value), true);
  if (!parameter.members.empty() &&
      static_cast<std::size_t>(std::get<std::int64_t>(value)) >= parameter.members.size()) {
    throw refuse("has no member " + std::to_string(std::get<std::int64_t>(value)));
  }

  gmap_internal::append_words(value, parameter.type, session.words);
}

void append_arguments(Session& session, const Operator& op, const Rules::Arguments& arguments) {
  if (arguments.size() > op.parameters.size()) {
    throw InputError("'" + op.name + "' takes " + std::to_string(op.parameters.size()) + " arguments");
  }
  for (std::size_t k = 0; k < op.parameters.size(); ++k) {
    const Parameter& parameter = op.parameters[k];
    if (k >= arguments.size() && !parameter.default_value) {
      throw InputError("'" + op.name + "' needs a value for '" + parameter.name + "'");
    }
    append_argument(session, op, parameter, k < arguments.size() ? arguments[k] : *parameter.default_value);
  }
}

/// An operator of another module would index the wrong table of entries. A copy of one of ours is fine.
void begin_call(Session& session, const Operator& op, bool as_rule) {
  const std::vector<Operator>& own = session.manifest().operators;
  const bool is_own = !own.empty() && std::less_equal{}(own.data(), &op) && std::less_equal{}(&op, &own.back());
  if (!is_own) {
    const Operator& twin = session.code.find(op.name);
    if (twin.entry != op.entry || twin.hooks != op.hooks ||
        !std::ranges::equal(twin.parameters, op.parameters, {}, &Parameter::type, &Parameter::type)) {
      throw InputError("'" + op.name + "' belongs to another module");
    }
  }

  if (op.is_rule != as_rule) throw InputError("'" + op.name + (as_rule ? "' is a script" : "' is a rule"));
  session.words.clear();
}

}  // namespace

MapShape shape_of(const GMap& map) {
  MapShape shape{map.dimension(), {}};
  for (const auto& table : gmap_internal::Storage::of(map).tables) {
    if (!table->columns.empty()) shape.orbits.push_back(table->orbit);
  }
  std::ranges::sort(shape.orbits);
  return shape;
}

CompiledModule::CompiledModule(const abi::Module& module, std::shared_ptr<const void> owner)
    : manifest_(std::make_shared<gmap_internal::Manifest>(gmap_internal::parse_manifest(module.manifest))),
      entries_(module.entries),
      owner_(std::move(owner)) {}

const std::string& CompiledModule::name() const { return manifest_->name; }
int CompiledModule::dimension() const { return manifest_->dimension; }
const std::vector<Operator>& CompiledModule::operators() const { return manifest_->operators; }

std::vector<std::string> CompiledModule::inputs() const {
  std::vector<std::string> names;
  for (const gmap_internal::DeclaredEmbedding& column : manifest_->columns) {
    if (!column.derived && column.embedding.fill != Fill::Default) names.push_back(column.embedding.name);
  }
  return names;
}

const Operator& CompiledModule::find(std::string_view name) const {
  const auto found = std::ranges::find(operators(), name, &Operator::name);
  if (found != operators().end()) return *found;
  std::string names;
  for (const Operator& op : operators()) names += (names.empty() ? "; it has " : ", ") + op.name;
  throw InputError("module '" + this->name() + "' has no rule or script '" + std::string(name) + "' in dimension " +
                   std::to_string(dimension()) + names);
}

const Operator& CompiledModule::find(std::string_view name, int hooks,
                                     std::initializer_list<ValueType> parameters) const {
  const Operator& op = find(name);
  if (op.hooks == hooks && std::ranges::equal(op.parameters, parameters, {}, &Parameter::type)) return op;

  std::string types;
  for (const ValueType type : parameters) {
    if (!types.empty()) types += ", ";
    types += to_string(type);
  }
  throw InputError("'" + op.name + "' in module '" + this->name() + "' must have " + std::to_string(hooks) +
                   (hooks == 1 ? " hook" : " hooks") + " and the parameters (" + types + ")");
}

Rules::Rules(const CompiledModule& module, GMap& map, const Kernels& kernels, const Limits& limits)
    : session_(std::make_unique<Session>(module, map, kernels, limits)) {}
Rules::Rules(Rules&& other) noexcept = default;
Rules& Rules::operator=(Rules&& other) noexcept = default;
Rules::~Rules() = default;

const CompiledModule& Rules::module() const { return session_->code; }
void Rules::refresh_derived() { session_->refresh_derived(); }
const std::vector<Value>& Rules::yielded() const { return session_->yielded; }
void Rules::set_executor(Executor executor) { session_->executor = std::move(executor); }
std::int64_t Rules::applied() const { return session_->applied; }

std::vector<std::string> Rules::crossed_seams() const { return session_->crossed_seams; }
std::string_view Rules::failed_postcondition() const { return session_->failed_postcondition; }

std::optional<Handle> Rules::apply(const Operator& rule, std::span<const Dart> hooks, const Arguments& arguments) {
  begin_call(*session_, rule, true);
  if (std::cmp_not_equal(hooks.size(), rule.hooks)) {
    throw InputError("rule '" + rule.name + "' needs " + std::to_string(rule.hooks) + " darts, one for each hook");
  }

  for (const Dart hook : hooks) {
    require_alive(*session_, rule, {hook.index}, false);
    session_->words.push_back(hook.index);
  }
  append_arguments(*session_, rule, arguments);

  abi::Word result = 0;
  session_->call(rule.entry, &result);
  if (result == abi::no_handle) return std::nullopt;
  return Handle{static_cast<std::uint32_t>(result), static_cast<std::uint32_t>(result >> 32)};
}

std::int64_t Rules::sweep(const Operator& rule, const Arguments& arguments) {
  begin_call(*session_, rule, true);
  if (rule.hooks > 1) {
    throw InputError("rule '" + rule.name + "' has " + std::to_string(rule.hooks) +
                     " hooks, so it cannot be swept: call it from a script that chooses the darts");
  }

  append_arguments(*session_, rule, arguments);
  abi::Word count = 0;
  session_->call(rule.entry + 1, &count);  // the sweep's entry follows the rule's
  return count;
}

Value Rules::run(const Operator& script, const Arguments& arguments) {
  begin_call(*session_, script, false);
  append_arguments(*session_, script, arguments);
  std::array<abi::Word, 9> result{};  // room for the widest value, a mat3
  session_->call(script.entry, result.data());
  return gmap_internal::from_words(script.result.value_or(ValueType::Bool), result.data());
}

}  // namespace cleave
