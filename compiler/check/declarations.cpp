#include "check/declarations.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "check/cell_pattern.h"
#include "check/clauses.h"
#include "check/embeddings.h"
#include "check/expansion.h"
#include "check/expressions.h"
#include "check/interactions.h"
#include "check/inverse.h"
#include "check/pattern.h"
#include "check/scripts.h"
#include "check/topology.h"
#include "check/values.h"

namespace cleave::check {
namespace {

using syntax::Declaration;
using Declared = Declaration::Kind;

/// Checks one file in phases, so that its declarations can come in any order.
class FileChecker {
 public:
  FileChecker(Scope& scope, std::vector<const Declaration*> declarations, std::set<int>& well_formed_rules)
      : scope_(scope),
        module_(scope.module),
        declarations_(std::move(declarations)),
        well_formed_rules_(well_formed_rules) {}

  void run() {
    // First every name, so that any body can refer to any declaration.
    each({Declared::Enumeration}, &FileChecker::declare_enumeration);
    each({Declared::Embedding, Declared::Derived}, &FileChecker::declare_values);
    each({Declared::Constant, Declared::Function, Declared::Kernel, Declared::Rule, Declared::Script},
         &FileChecker::declare_callable);
    each({Declared::Rule}, &FileChecker::declare_inverse);

    // Then the bodies. Constants come first, because defaults and all the rest may use them.
    each({Declared::Constant}, &FileChecker::define_function);
    each({Declared::Function, Declared::Kernel, Declared::Rule, Declared::Script}, &FileChecker::define_defaults);
    each({Declared::Embedding}, &FileChecker::define_policies);
    each({Declared::Function, Declared::Derived}, &FileChecker::define_function);
    each({Declared::Rule}, &FileChecker::define_rule);
    each({Declared::Rule}, &FileChecker::define_redirection);
    each({Declared::Script}, &FileChecker::define_script);
  }

 private:
  void each(std::initializer_list<Declared> kinds, void (FileChecker::*phase)(const Declaration&)) {
    for (const Declaration* written : declarations_) {
      if (std::ranges::count(kinds, written->kind) > 0) (this->*phase)(*written);
    }
  }

  bool is_unique(const syntax::Word& name, std::map<std::string, Span>& taken) const {
    const auto [first, is_new] = taken.emplace(name.text, name.span);
    if (!is_new) {
      scope_.diagnostics.error(Diag::DuplicateName, name.span,
                               fmt::format("'{}' is already declared on line {}", name.text, first->second.line),
                               "rename one of them");
    }
    return is_new;
  }

  void publish(const Declaration& written, Symbol::Kind kind, std::size_t position) {
    positions_[&written] = static_cast<int>(position);
    if (is_unique(written.name, names_)) scope_.symbols[written.name.text] = {kind, static_cast<int>(position)};
  }

  void declare_enumeration(const Declaration& written) {
    publish(written, Symbol::Kind::Enumeration, module_.enumerations.size());
    Enumeration& enumeration = module_.enumerations.emplace_back(Enumeration{written.name.text});
    std::map<std::string, Span> taken;
    for (const syntax::Word& member : written.members) {
      if (is_unique(member, taken)) enumeration.members.push_back(member.text);
    }
  }

  void declare_values(const Declaration& written) {
    if (!is_unique(written.name, embedding_names_)) return;
    const std::optional<int> index = declare_embedding(scope_, written);
    if (!index) return;
    positions_[&written] = *index;

    // A derived embedding is defined later, as the function that is its formula.
    if (written.kind != Declared::Derived) return;
    const int formula = static_cast<int>(module_.functions.size());
    positions_[&written] = formula;
    module_.embeddings[*index].formula = formula;
    module_.functions.push_back({signature(written)});
  }

  Callable signature(const Declaration& written) const {
    Callable callable{written.name.text, written.documentation, written.name.span};
    std::map<std::string, Span> taken;
    for (const syntax::Parameter& parameter : written.parameters) {
      is_unique(parameter.name, taken);
      callable.locals.push_back({parameter.name.text, scope_.type(parameter.type)});
    }
    callable.parameter_count = callable.locals.size();
    if (written.type) callable.result = scope_.type(*written.type);
    return callable;
  }

  void declare_callable(const Declaration& written) {
    Callable callable = signature(written);
    if (written.kind == Declared::Rule) {
      publish(written, Symbol::Kind::Rule, module_.rules.size());
      const bool returns = std::ranges::count(written.clauses, syntax::Clause::Kind::Return, &syntax::Clause::kind) > 0;
      callable.result = {returns ? Type::Kind::Dart : Type::Kind::Bool};
      Rule& rule = module_.rules.emplace_back(Rule{std::move(callable)});
      for (const auto& [name, embedding] : scope_.embeddings) rule.embeddings.push_back(embedding);

      if (written.inverse_of || written.redirection) return;
      if (written.is_interaction) rule.each = scope_.orbit(written.orbit);
      const auto build = is_in_cell_notation(written) ? build_cell_pattern : build_pattern;
      if (build(scope_, written, rule)) well_formed_rules_.insert(positions_[&written]);
    } else if (written.kind == Declared::Script) {
      publish(written, Symbol::Kind::Script, module_.scripts.size());
      module_.scripts.push_back({std::move(callable)});
    } else if (written.kind == Declared::Kernel) {
      publish(written, Symbol::Kind::Kernel, module_.kernels.size());
      const auto is_dart = [](const Local& local) { return local.type.is(Type::Kind::Dart); };
      if (callable.result.is(Type::Kind::Dart) || std::ranges::any_of(callable.locals, is_dart)) {
        scope_.diagnostics.error(Diag::TypeMismatch, callable.span, "a kernel neither takes nor gives darts",
                                 "it cannot see the map: pass it the values that it needs");
      }
      module_.kernels.push_back(std::move(callable));
    } else {
      publish(written, written.kind == Declared::Constant ? Symbol::Kind::Constant : Symbol::Kind::Function,
              module_.functions.size());
      module_.functions.push_back({std::move(callable)});
    }
  }

  void declare_inverse(const Declaration& written) {
    if (!written.inverse_of) return;
    const auto& [name, span] = *written.inverse_of;

    const int position = positions_[&written];
    const auto found = scope_.symbols.find(name);
    if (found == scope_.symbols.end() || found->second.kind != Symbol::Kind::Rule) {
      scope_.diagnostics.error(Diag::UnknownName, span, fmt::format("there is no rule '{}'", name),
                               syntax::suggest(name, names_in(scope_.symbols), "only a rule has an inverse"));
      return;
    }

    const int forward = found->second.index;
    const auto is_later_inverse = [&](const auto& entry) {
      return entry.first->inverse_of && entry.second == forward && forward >= position;
    };
    if (std::ranges::any_of(positions_, is_later_inverse)) {
      scope_.diagnostics.error(Diag::Recursion, span, fmt::format("'{}' has not been derived yet", name),
                               "an inverse can invert only the inverses above it");
    }

    // A forward rule with a faulty pattern has been reported already.
    if (!well_formed_rules_.contains(forward)) return;
    Rule& rule = module_.rules[position];
    if (const std::optional<Refusal> refusal = invert_pattern(module_, forward, rule)) {
      scope_.diagnostics.error(Diag::NoInverse, span, fmt::format("'{}' has no inverse: {}", name, refusal->cause),
                               refusal->hint);
      rule.nodes.clear();
      return;
    }

    for (const syntax::Word& ignored : written.ignored) {
      if (const std::optional<int> embedding = scope_.embedding(ignored)) rule.ignored.push_back(*embedding);
    }
    well_formed_rules_.insert(position);
  }

  Callable& callable(const Declaration& written) {
    const int position = positions_.at(&written);
    if (written.kind == Declared::Rule) return module_.rules[position];
    if (written.kind == Declared::Script) return module_.scripts[position];
    return written.kind == Declared::Kernel ? module_.kernels[position] : module_.functions[position];
  }

  void define_defaults(const Declaration& written) {
    for (std::size_t k = 0; k < written.parameters.size(); ++k) {
      const syntax::Expr& value = written.parameters[k].default_value;
      if (value.kind == syntax::Expr::Kind::Absent) continue;
      Callable nothing_visible;
      Local& parameter = callable(written).locals[k];
      parameter.default_value = ExpressionChecker(scope_, nothing_visible).check_as(value, parameter.type);
    }
  }

  void define_policies(const Declaration& written) {
    if (positions_.contains(&written)) add_policies(scope_, written, module_.embeddings[positions_[&written]]);
  }

  void define_function(const Declaration& written) {
    if (!positions_.contains(&written)) return;
    Function& function = module_.functions[positions_[&written]];
    ExpressionChecker checker(scope_, function);
    Lets lets;
    for (const syntax::Clause& clause : written.clauses) lets.add(clause, checker);
    function.body = lets.around(written.type ? checker.check_as(written.value, function.result)
                                             : checker.check_value(written.value));
    if (!written.type) function.result = function.body.type;
  }

  void define_rule(const Declaration& written) {
    const int position = positions_[&written];
    Rule& rule = module_.rules[position];

    const bool well_formed = well_formed_rules_.contains(position);
    if (!well_formed && (written.inverse_of || written.redirection || is_in_cell_notation(written)))
      return;  // its names are unknown
    check_clauses(scope_, written, rule);
    if (!well_formed || written.inverse_of) return;

    // Conditions 3 and 4 of docs/language.md: the links stay involutions, and the cycles stay closed.
    const std::size_t errors = scope_.diagnostics.errors_raised();
    check_topology(rule, module_.dimension, scope_.diagnostics);

    // Condition 5: each orbit gets one value. After an earlier error, values might only seem to be missing.
    const auto is_setting = [](const syntax::Clause& clause) { return !clause.embedding.text.empty(); };
    const bool lost_a_setting = std::ranges::count_if(written.clauses, is_setting) != std::ssize(rule.settings);
    if (lost_a_setting || scope_.diagnostics.errors_raised() != errors) return;
    // The embeddings of a module that imports this one are carried like any others that the rule does not know.
    for (const int embedding : rule.embeddings) check_values(module_, rule, embedding, scope_.diagnostics);
  }

  void define_redirection(const Declaration& written) {
    if (written.redirection) redirect(scope_, written, module_.rules[positions_[&written]]);
  }

  void define_script(const Declaration& written) {
    check_script(scope_, written, module_.scripts[positions_[&written]]);
  }

  Scope& scope_;
  Module& module_;
  std::vector<const Declaration*> declarations_;
  std::set<int>& well_formed_rules_;
  std::map<const Declaration*, int> positions_;
  std::map<std::string, Span> names_, embedding_names_;
};

class ProgramChecker {
 public:
  ProgramChecker(const Program& program, Module& module, syntax::Diagnostics& diagnostics)
      : program_(program), module_(module), diagnostics_(diagnostics) {}

  const Scope& scope_of(std::size_t position) {
    if (const auto found = scopes_.find(position); found != scopes_.end()) return found->second;

    const syntax::File& file = program_.files[position];
    Scope scope{module_, diagnostics_, module_.dimension == 2 && serves(file, 3)};
    std::vector<const Declaration*> active;
    for (const Declaration& written : file.declarations) {
      if (written.only_dimension && written.only_dimension->text != std::to_string(module_.dimension)) continue;
      active.push_back(&written);
      if (program_.imported.contains(&written)) add_import(written, scope);
    }

    FileChecker(scope, std::move(active), well_formed_rules_).run();
    return scopes_.emplace(position, std::move(scope)).first->second;
  }

 private:
  void add_import(const Declaration& written, Scope& scope) {
    const std::size_t position = program_.imported.at(&written);
    if (!serves(program_.files[position], module_.dimension)) {
      const int other_dimension = module_.dimension == 2 ? 3 : 2;
      diagnostics_.error(Diag::ImportDimension, written.name.span,
                         fmt::format("'{}' is not written for dimension {}", written.name.text, module_.dimension),
                         fmt::format("change this module's dimension, or import it in a block: dimension {} {{ ... }}",
                                     other_dimension));
      return;
    }

    // A name that two imports declare becomes ambiguous, which is an error only where it is used.
    const Scope& imported = scope_of(position);
    for (const auto& [name, symbol] : imported.symbols) {
      const auto [entry, is_new] = scope.symbols.emplace(name, symbol);
      if (entry->second != symbol) entry->second = Symbol{};
    }
    scope.embeddings.insert(imported.embeddings.begin(), imported.embeddings.end());
  }

  const Program& program_;
  Module& module_;
  syntax::Diagnostics& diagnostics_;
  std::map<std::size_t, Scope> scopes_;
  std::set<int> well_formed_rules_;
};

}  // namespace

bool serves(const syntax::File& file, int dimension) {
  return std::ranges::count(file.dimensions, std::to_string(dimension), &syntax::Word::text) > 0;
}

Module check_in_dimension(const Program& program, int dimension, syntax::Diagnostics& diagnostics) {
  Module module{.dimension = dimension};
  const std::size_t errors_at_start = diagnostics.errors_raised();
  ProgramChecker checker(program, module, diagnostics);

  // The root file comes last. What it can see is what the module exports.
  for (const auto& [name, symbol] : checker.scope_of(program.files.size() - 1).symbols) {
    if (symbol.kind == Symbol::Kind::Rule) module.rules[symbol.index].exported = true;
    if (symbol.kind == Symbol::Kind::Script) module.scripts[symbol.index].exported = true;
  }

  // The later checks expand functions, so they need the expansions to be finite.
  const std::size_t errors = diagnostics.errors_raised();
  check_expansion(module, diagnostics);
  if (diagnostics.errors_raised() != errors) return module;
  check_constants_and_formulas(module, diagnostics);
  if (diagnostics.errors_raised() != errors_at_start) return module;

  // The proofs need a module with no errors at all.
  for (const Rule& rule : module.rules) {
    if (rule.each) check_interaction(module, rule, diagnostics);
  }
  complete_inverses(module, diagnostics);
  for (const Rule& rule : module.rules) check_dart_independence(module, rule, diagnostics);
  for (const int derived : module.derived) check_dart_independence(module, module.embeddings[derived], diagnostics);
  return module;
}

}  // namespace cleave::check
