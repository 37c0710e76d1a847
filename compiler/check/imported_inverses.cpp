#include "check/imported_inverses.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>

#include "check/reach.h"
#include "check/recovery.h"

namespace cleave::check {
namespace {

/// What the imported inverses do to one embedding.
struct ImportedLoss {
  std::vector<std::string> losing;      // the inverses whose proof fails
  std::string cause;                    // for the first of them
  std::vector<std::string> overruling;  // those that restore it only by departing from `merge sum`
};

/// The rules that someone can apply: directly, or through a script.
std::set<int> usable_rules(const Module& module) {
  std::set<int> rules;
  for (int index = 0; index < std::ssize(module.rules); ++index) {
    if (module.rules[index].exported) rules.insert(index);
  }
  for (const Script& script : module.scripts) {
    if (script.exported) rules.merge(reach_of(module, script).rules);
  }
  return rules;
}

void add_name_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

void gather_losses(const Module& module, const Rule& inverse, std::map<std::string, ImportedLoss>& losses) {
  for (const Verdict& verdict : inverse.proof) {
    const auto embedding = std::ranges::find(module.embeddings, verdict.embedding, &EmbeddingInfo::name);
    const auto index = static_cast<int>(embedding - module.embeddings.begin());
    if (can_see(inverse, index) || embedding->is_lossy) continue;

    if (verdict.certainty == Certainty::Lost) {
      ImportedLoss& loss = losses[embedding->name];
      if (loss.losing.empty())
        loss.cause =
            fmt::format("'{}' cannot be undone, because {}", module.rules[*inverse.inverse_of].name, verdict.cause);
      add_name_once(loss.losing, inverse.name);
    } else if (embedding->merge == Merge::Sum && std::ranges::count(inverse.settings, index, &Setting::embedding) > 0) {
      add_name_once(losses[embedding->name].overruling, inverse.name);
    }
  }
}

/// Of the files that declare an embedding, the last is nearest to the user.
Span last_declaration(const Program& program, const std::string& embedding) {
  Span span;
  for (const syntax::File& file : program.files) {
    for (const syntax::Declaration& written : file.declarations) {
      if (written.kind == syntax::Declaration::Kind::Embedding && written.name.text == embedding)
        span = written.name.span;
    }
  }
  return span;
}

std::string name_inverses(const std::vector<std::string>& names) {
  return fmt::format("the imported {} {}", names.size() == 1 ? "inverse" : "inverses", fmt::join(names, ", "));
}

std::string describe_loss(const std::string& embedding, const ImportedLoss& loss) {
  std::vector<std::string> parts;
  if (!loss.losing.empty())
    parts.push_back(
        fmt::format("'{}' may not be restored by {}: {}", embedding, name_inverses(loss.losing), loss.cause));
  if (!loss.overruling.empty()) {
    parts.push_back(
        fmt::format("'{}' splits by copy but merges by sum, so {} can restore it only by not adding up "
                    "pieces that are equal",
                    embedding, name_inverses(loss.overruling)));
  }
  return fmt::format("{}", fmt::join(parts, "; and "));
}

}  // namespace

void warn_of_imported_losses(const Program& program, const std::vector<Module>& checked,
                             syntax::Diagnostics& diagnostics) {
  std::map<std::string, ImportedLoss> losses;
  for (const Module& module : checked) {
    if (std::ranges::all_of(module.rules, [](const Rule& rule) { return rule.proof.empty(); })) continue;
    for (const int rule : usable_rules(module)) gather_losses(module, module.rules[rule], losses);
  }

  for (const auto& [embedding, loss] : losses) {
    const std::string remedy = loss.overruling.empty()
                                   ? "if its `split` and `merge` give values that will do"
                                   : "an amount needs `split share`; or, to have pieces always added";
    diagnostics.warning(syntax::Diag::ImportedLoss, last_declaration(program, embedding),
                        describe_loss(embedding, loss), remedy + ", give the embedding the clause `undo lossy`");
  }
}

}  // namespace cleave::check
