#include "plan/plan.h"

#include <algorithm>
#include <set>
#include <utility>

#include "check/reach.h"
#include "gmap/manifest.h"
#include "gmap/roles.h"
#include "plan/derived.h"
#include "plan/describe.h"
#include "plan/entries.h"
#include "plan/interaction.h"
#include "plan/returned_darts.h"
#include "plan/rule.h"
#include "plan/script.h"
#include "plan/sweep.h"

namespace cleave::plan {
namespace {

/// The lowest dimension of the module that is high enough. They come in rising order.
const check::Module& choose_module(const std::vector<check::Module>& checked, const MapShape& shape) {
  for (const check::Module& module : checked) {
    if (module.dimension >= shape.dimension) return module;
  }
  throw InputError("module '" + checked.at(0).name + "' is for surfaces (dimension 2), but this map has dimension 3");
}

/// The orbit types whose cells the generated code must keep numbered.
std::vector<Orbit> choose_tables(const check::Module& module, const MapShape& shape) {
  std::set<Orbit> tables;

  // Those that have embeddings in the map. When a surface is lifted to dimension 3, its orbit types gain that link.
  const bool is_lifted = module.dimension > shape.dimension;
  for (const Orbit orbit : shape.orbits) tables.insert(is_lifted ? orbit.with(3) : orbit);

  for (const check::EmbeddingInfo& embedding : module.embeddings) tables.insert(embedding.orbit);

  // Cell notation tells vertices apart by their numbers.
  for (const check::Rule& rule : module.rules) {
    if (rule.cells) tables.insert(Orbit::vertex(module.dimension));
  }

  // So does the upkeep of values on corners.
  const auto is_of_corners = [&](Orbit orbit) { return gmap_internal::is_corner_orbit(orbit, module.dimension); };
  if (std::ranges::any_of(tables, is_of_corners)) tables.insert(Orbit::vertex(module.dimension));

  return {tables.begin(), tables.end()};
}

bool contains_watch(const std::vector<check::Statement>& block) {
  return std::ranges::any_of(block, [](const check::Statement& statement) {
    const bool is_watch = statement.value && statement.value->op == check::Op::Watch;
    return is_watch || contains_watch(statement.body) || contains_watch(statement.otherwise);
  });
}

Layout choose_layout(const check::Module& module, const MapShape& shape) {
  const auto watches = [](const check::Script& script) { return contains_watch(script.body); };
  const auto is_interaction = [](const check::Rule& rule) { return rule.each.has_value(); };

  return {.module = module,
          .tables = choose_tables(module, shape),
          .has_watchers = std::ranges::any_of(module.scripts, watches),
          .has_interactions = std::ranges::any_of(module.rules, is_interaction)};
}

/// Which operators to compile, and with which constant arguments. With no uses, that is all of them, and none.
class Selection {
 public:
  Selection(const check::Module& module, const std::vector<Use>& uses) : module_(module), uses_(uses) {
    for (const check::Script& script : module.scripts) {
      if (use_of(script) == nullptr) continue;

      check::Reach reach = check::reach_of(module, script);
      called_rules_.merge(reach.rules);
      called_scripts_.merge(reach.scripts);
    }
  }

  bool has_rule(int index) const { return is_used(module_.rules[index]) || is_called_by_script(index); }
  bool has_script(int index) const { return is_used(module_.scripts[index]) || called_scripts_.contains(index); }
  bool is_called_by_script(int rule) const { return called_rules_.contains(rule); }

  /// The words of the arguments that an operator always gets, or none if they vary.
  std::vector<abi::Word> fixed_arguments(const check::Callable& callable) const {
    const Use* use = use_of(callable);
    if (use == nullptr || !use->arguments) return {};

    std::vector<abi::Word> words;
    for (std::size_t k = 0; k < use->arguments->size(); ++k) {
      gmap_internal::append_words((*use->arguments)[k], callable.locals[k].type.stored(), words);
    }
    return words;
  }

 private:
  bool is_used(const check::Callable& callable) const { return uses_.empty() || use_of(callable) != nullptr; }

  const Use* use_of(const check::Callable& callable) const {
    if (!callable.exported) return nullptr;  // a hidden import may have the name of a used operator

    const auto found = std::ranges::find(uses_, callable.name, &Use::name);
    return found == uses_.end() ? nullptr : &*found;
  }

  const check::Module& module_;
  const std::vector<Use>& uses_;
  std::set<int> called_rules_;  // by the scripts that are used, directly or not
  std::set<int> called_scripts_;
};

/// Gathers the functions, the entries and the manifest. A function comes before its callers, unless it is a script's.
/// The runtime relies on the order of the entries that gmap/manifest.h states.
class ModulePlanner {
 public:
  ModulePlanner(const check::Module& module, const MapShape& shape, const std::vector<Use>& uses)
      : module_(module),
        selection_(module, uses),
        layout_(choose_layout(module, shape)),
        program_{.name = module.name},
        manifest_{.name = module.name, .dimension = module.dimension} {}

  ir::Program run() {
    for (const int embedding : module_.derived) add_function(derive_function(layout_, embedding));
    add_entry(refresh_entry_function(layout_));

    for (int index = 0; index < std::ssize(module_.rules); ++index) {
      if (selection_.has_rule(index)) add_rule(index);
    }
    for (int index = 0; index < std::ssize(module_.scripts); ++index) {
      if (selection_.has_script(index)) add_script(index);
    }

    // Only now is the number of buffers known.
    finish_manifest();
    return std::move(program_);
  }

 private:
  void add_function(ir::Function function) { program_.functions.push_back(std::move(function)); }

  void add_entry(ir::Function entry) {
    program_.entries.push_back(entry.name);
    add_function(std::move(entry));
  }

  /// Adds an entry for the function that was added last.
  void add_entry_for_last(LeadingArgument leading, const std::vector<abi::Word>& fixed = {}) {
    add_entry(entry_function(layout_, program_.functions.back(), leading, fixed));
  }

  int next_entry() const { return static_cast<int>(program_.entries.size()); }

  void add_rule(int index) {
    const check::Rule& rule = module_.rules[index];

    for (ir::Function& each : returned_darts_.wrap(index, rule_function(layout_, index))) add_function(std::move(each));
    if (rule.exported) {
      manifest_.operators.push_back(describe_rule(layout_, rule, next_entry()));
      add_entry_for_last(LeadingArgument::ApplyMode);
    }

    // A rule of several hooks cannot be swept.
    if (rule.each) {
      add_interaction(index);
    } else if (rule.hooks.size() <= 1) {
      add_function(sweep_function(layout_, index));
      if (rule.exported) add_entry_for_last(LeadingArgument::None, selection_.fixed_arguments(rule));
    }
  }

  void add_interaction(int index) {
    const check::Rule& rule = module_.rules[index];
    InteractionPlan plan = plan_interaction(layout_, index, std::ssize(manifest_.interactions));

    add_function(std::move(plan.sweep));
    if (rule.exported) add_entry_for_last(LeadingArgument::None);

    // The runtime calls the other two for any sweep, so they have entries even if the rule is hidden.
    plan.table.entry = next_entry();
    manifest_.interactions.push_back(plan.table);

    add_function(std::move(plan.match));
    add_entry_for_last(LeadingArgument::ResultArray);

    // A script's sweep comes through this entry too, and may have other arguments.
    std::vector<abi::Word> fixed;
    if (!selection_.is_called_by_script(index)) fixed = selection_.fixed_arguments(rule);
    add_function(std::move(plan.rows));
    add_entry_for_last(LeadingArgument::None, fixed);
  }

  void add_script(int index) {
    const check::Script& script = module_.scripts[index];

    add_function(script_function(layout_, index));
    if (script.exported) {
      manifest_.operators.push_back(describe_script(layout_, script, next_entry()));
      add_entry_for_last(LeadingArgument::ResultArray, selection_.fixed_arguments(script));
    }
  }

  void finish_manifest() {
    for (const check::EmbeddingInfo& embedding : module_.embeddings) {
      manifest_.columns.push_back(describe_embedding(layout_, embedding));
    }
    for (const check::Callable& kernel : module_.kernels) manifest_.kernels.push_back(describe_kernel(kernel));
    manifest_.tables = layout_.tables;
    manifest_.buffers = layout_.buffer_count;

    program_.manifest = to_text(manifest_);
  }

  const check::Module& module_;
  Selection selection_;
  Layout layout_;
  ReturnedDarts returned_darts_{layout_};
  ir::Program program_;
  gmap_internal::Manifest manifest_;
};

}  // namespace

ir::Program plan_module(const std::vector<check::Module>& checked, const MapShape& shape,
                        const std::vector<Use>& uses) {
  return ModulePlanner(choose_module(checked, shape), shape, uses).run();
}

}  // namespace cleave::plan
