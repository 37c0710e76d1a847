#include "plan/plan.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "check/reach.h"
#include "gmap/manifest.h"
#include "plan/derived.h"
#include "plan/interaction.h"
#include "plan/rule.h"
#include "plan/script.h"

namespace cleave::plan {
namespace {

using ir::Builder;

/// The checker has made sure that the expression folds.
std::array<abi::Word, 9> constant_words(Layout& layout, const check::Expr& expr) {
  Builder discarded("constant", ir::nothing);
  const MapAccess map(layout, discarded);
  const check::Callable nothing_visible;
  std::array<abi::Word, 9> words{};
  std::size_t next = 0;
  for (const ir::Value& part : Evaluator(map, nothing_visible, {}).value(expr)) {
    if (!ir::is_constant(part)) throw std::logic_error("a default did not fold");
    words[next++] = (part->type == ir::f64 ? ir::bits(ir::i64, part) : part)->integer;
  }
  return words;
}

gmap_internal::DeclaredEmbedding describe(Layout& layout, const check::EmbeddingInfo& info) {
  Embedding embedding{info.name, info.type.stored(), info.orbit};
  embedding.split = info.split.value_or(embedding.split);
  embedding.merge = info.merge.value_or(embedding.merge);
  embedding.fill = info.fill.value_or(embedding.fill);
  if (info.default_value) embedding.default_value = constant_words(layout, *info.default_value);
  return {embedding, info.split.has_value(), info.merge.has_value(), info.fill.has_value(), info.formula.has_value()};
}

template <class RuleOrScript>
Operator describe(Layout& layout, const RuleOrScript& callable, std::size_t hooks, std::size_t entry) {
  constexpr bool is_rule = std::is_same_v<RuleOrScript, check::Rule>;
  Operator op{
      .name = callable.name, .is_rule = is_rule, .hooks = static_cast<int>(hooks), .entry = static_cast<int>(entry)};
  if (!callable.result.is(is_rule ? check::Type::Kind::Bool : check::Type::Kind::Nothing))
    op.result = callable.result.stored();
  for (std::size_t k = 0; k < callable.parameter_count; ++k) {
    const check::Local& local = callable.locals[k];
    Parameter& parameter = op.parameters.emplace_back(Parameter{local.name, local.type.stored()});
    if (local.default_value) {
      parameter.default_value =
          gmap_internal::from_words(parameter.type, constant_words(layout, *local.default_value).data());
    }
    if (local.type.is(check::Type::Kind::Enumeration))
      parameter.members = layout.module.enumerations[local.type.enumeration].members;
  }
  for (const int read : check::reach_of(layout.module, callable).embeddings)
    op.reads.push_back(layout.module.embeddings[read].name);
  return op;
}

bool watches(const std::vector<check::Statement>& body) {
  return std::ranges::any_of(body, [](const check::Statement& s) {
    return (s.value && s.value->op == check::Op::Watch) || watches(s.body) || watches(s.otherwise);
  });
}

class Planner {
 public:
  Planner(const check::Module& module, std::vector<Orbit> tables, const std::vector<Use>& uses)
      : module_(module),
        uses_(uses),
        layout_{module, std::move(tables)},
        program_{module.name},
        manifest_{module.name, module.dimension} {}

  ir::Program run() {
    layout_.announces =
        std::ranges::any_of(module_.scripts, [](const check::Script& script) { return watches(script.body); });
    layout_.keeps_matches =
        std::ranges::any_of(module_.rules, [](const check::Rule& rule) { return rule.each.has_value(); });
    for (const check::Script& script : module_.scripts) {
      if (use_of(script) == nullptr) continue;
      check::Reach reach = check::reach_of(module_, script);
      called_.rules.merge(reach.rules);
      called_.scripts.merge(reach.scripts);
    }
    for (const int embedding : module_.derived) program_.functions.push_back(derive_function(layout_, embedding));
    add_entry("refresh", [](const MapAccess& map, const ir::Value& /*arguments*/, const ir::Value& /*result*/) {
      derive_everywhere(map);
    });
    for (int k = 0; k < std::ssize(module_.rules); ++k) add_rule(k);
    for (int k = 0; k < std::ssize(module_.scripts); ++k) add_script(k);

    for (const check::EmbeddingInfo& embedding : module_.embeddings)
      manifest_.columns.push_back(describe(layout_, embedding));
    for (const check::Callable& kernel : module_.kernels) {
      auto& declared =
          manifest_.kernels.emplace_back(gmap_internal::DeclaredKernel{kernel.name, {}, kernel.result.stored()});
      for (const check::Local& parameter : kernel.locals) declared.parameters.push_back(parameter.type.stored());
    }
    manifest_.tables = layout_.tables;
    manifest_.buffers = layout_.buffers;
    program_.manifest = to_text(manifest_);
    return std::move(program_);
  }

 private:
  using EntryBody = std::function<void(const MapAccess&, const ir::Value& arguments, const ir::Value& result)>;

  void add_entry(const std::string& name, const EntryBody& body) {
    Builder code(program_.entries.emplace_back("entry_" + name), ir::nothing);
    const MapAccess map(layout_, code);
    const ir::Value arguments = code.parameter("arguments", {ir::Scalar::I64, 1, true});
    body(map, arguments, code.parameter("result", ir::i64.pointer()));
    program_.functions.push_back(code.finish());
  }

  const Use* use_of(const check::Callable& callable) const {
    const auto found = std::ranges::find(uses_, callable.name, &Use::name);
    return found != uses_.end() && callable.exported ? &*found : nullptr;
  }

  /// The words of the arguments that an operator always gets.
  std::vector<abi::Word> fixed_words(const check::Callable& callable) const {
    std::vector<abi::Word> words;
    const Use* use = use_of(callable);
    if (use == nullptr || !use->arguments) return words;
    for (const cleave::Value& argument : *use->arguments) gmap_internal::append_words(argument, words);
    return words;
  }

  /// An entry that unpacks the arguments of the function that was added last. `second` is given the result's address.
  /// `fixed` stands for the last words.
  void add_entry_for_last(const std::function<ir::Value(const ir::Value& result)>& second,
                          const std::vector<abi::Word>& fixed = {}) {
    const ir::Function& last = program_.functions.back();
    add_entry(last.name, [&](const MapAccess& map, const ir::Value& words, const ir::Value& result) {
      Parts arguments{map.context};
      if (second) arguments.push_back(second(result));
      for (std::int64_t word = 0; arguments.size() < last.parameters.size(); ++word) {
        const ir::Type type = last.parameters[arguments.size()]->type;
        const std::size_t left = last.parameters.size() - arguments.size();
        const ir::Value given =
            left <= fixed.size() ? ir::integer(fixed[fixed.size() - left]) : ir::element(words, word);
        arguments.push_back(type == ir::f64 ? ir::bits(type, given) : ir::convert(type, given));
      }
      const ir::Value call = ir::call(last.result, last.name, arguments);
      if (last.result == ir::nothing) {
        map.code.evaluate(call);
      } else {
        map.code.assign(ir::element(result, 0), call);
      }
    });
  }

  void add_rule(int index) {
    const check::Rule& rule = module_.rules[index];
    if (!uses_.empty() && use_of(rule) == nullptr && !called_.rules.contains(index)) return;
    if (rule.exported)
      manifest_.operators.push_back(describe(layout_, rule, rule.hooks.size(), program_.entries.size()));
    program_.functions.push_back(rule_function(layout_, index));
    if (rule.exported) add_entry_for_last([](const ir::Value& /*result*/) { return ir::constant(ir::u32, Apply); });
    if (rule.each) {
      add_interaction(index);
    } else if (rule.hooks.size() <= 1) {
      program_.functions.push_back(sweep_function(layout_, index));
      if (rule.exported) add_entry_for_last({}, fixed_words(rule));
    }
  }

  void add_interaction(int index) {
    const check::Rule& rule = module_.rules[index];
    InteractionPlan plan = plan_interaction(layout_, index, std::ssize(manifest_.interactions));
    program_.functions.push_back(std::move(plan.sweep));
    if (rule.exported) add_entry_for_last({});
    plan.table.entry = static_cast<int>(program_.entries.size());
    manifest_.interactions.push_back(plan.table);
    program_.functions.push_back(std::move(plan.match));
    add_entry_for_last([](const ir::Value& result) { return result; });
    program_.functions.push_back(std::move(plan.rows));
    add_entry_for_last({}, called_.rules.contains(index) ? std::vector<abi::Word>{} : fixed_words(rule));
  }

  void add_script(int index) {
    const check::Script& script = module_.scripts[index];
    if (!uses_.empty() && use_of(script) == nullptr && !called_.scripts.contains(index)) return;
    program_.functions.push_back(script_function(layout_, index));
    if (!script.exported) return;
    manifest_.operators.push_back(describe(layout_, script, 0, program_.entries.size()));
    add_entry_for_last([](const ir::Value& result) { return result; }, fixed_words(script));
  }

  const check::Module& module_;
  const std::vector<Use>& uses_;
  check::Reach called_;  // by the scripts among them
  Layout layout_;
  ir::Program program_;
  gmap_internal::Manifest manifest_;
};

}  // namespace

ir::Program plan_module(const std::vector<check::Module>& checked, const MapShape& shape,
                        const std::vector<Use>& uses) {
  const auto module =
      std::ranges::find_if(checked, [&](const check::Module& m) { return m.dimension >= shape.dimension; });
  if (module == checked.end()) {
    throw InputError("module '" + checked.at(0).name + "' is for surfaces (dimension 2), but this map has dimension 3");
  }
  std::set<Orbit> tables;
  for (const Orbit orbit : shape.orbits) tables.insert(module->dimension > shape.dimension ? orbit.with(3) : orbit);
  for (const check::EmbeddingInfo& embedding : module->embeddings) tables.insert(embedding.orbit);
  // Cell notation tells vertices apart by their numbers.
  if (std::ranges::any_of(module->rules, [](const check::Rule& rule) { return rule.cells.has_value(); })) {
    tables.insert(Orbit::vertex(module->dimension));
  }
  return Planner(*module, {tables.begin(), tables.end()}, uses).run();
}

}  // namespace cleave::plan
