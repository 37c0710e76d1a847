#include "check/reach.h"

#include <vector>

#include "check/lineage.h"

namespace cleave::check {
namespace {

class Search {
 public:
  explicit Search(const Module& module) : module_(module) {}

  void add(const Rule& rule) {
    for (const auto* conditions : {&rule.guards, &rule.postconditions}) {
      for (const Condition& condition : *conditions) {
        pending_.push_back(&condition.test);
        for (const Expr& bind : condition.earlier) pending_.push_back(&bind);
      }
    }
    for (const Setting& setting : rule.settings) pending_.push_back(&setting.value);
    for (const Expr& yielded : rule.yields) pending_.push_back(&yielded);
  }

  void add(const std::vector<Statement>& body) {
    for (const Statement& statement : body) {
      if (statement.value) pending_.push_back(&*statement.value);
      for (const Expr& shown : statement.shown) pending_.push_back(&shown);
      add(statement.body);
      add(statement.otherwise);
    }
  }

  Reach finish() {
    while (!pending_.empty()) {
      const Expr* next = pending_.back();
      pending_.pop_back();
      visit_expanded(module_, *next, [&](const Expr& part) { note(part); });
    }
    return reach_;
  }

 private:
  void note(const Expr& part) {
    if (part.op == Op::Read) reach_.embeddings.insert(part.index);
    if (part.op == Op::Reduce || part.op == Op::Same) reach_.reduces = true;

    for (int k = 0; part.op == Op::Seam && k < std::ssize(module_.embeddings); ++k) {
      if (is_linear(module_.embeddings[k], module_.dimension)) reach_.embeddings.insert(k);
    }

    // Each rule and script is searched once.
    if (part.op == Op::Rule || part.op == Op::Sweep) {
      const bool is_new = reach_.rules.insert(part.index).second;
      if (is_new) add(module_.rules[part.index]);
    }
    if (part.op == Op::Script) {
      const bool is_new = reach_.scripts.insert(part.index).second;
      if (is_new) add(module_.scripts[part.index].body);
    }
  }

  const Module& module_;
  std::vector<const Expr*> pending_;
  Reach reach_;
};

}  // namespace

Reach reach_of(const Module& module, const Rule& rule) {
  Search search(module);
  search.add(rule);
  return search.finish();
}

Reach reach_of(const Module& module, const Script& script) {
  Search search(module);
  search.add(script.body);
  return search.finish();
}

}  // namespace cleave::check
