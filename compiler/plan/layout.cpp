#include "plan/layout.h"

namespace cleave::plan {
namespace {

/// A hidden import can share its name with an exported declaration, so it gets a number, which no name starts with.
std::string distinct_name(const check::Callable& callable, int index) {
  return callable.exported ? callable.name : std::to_string(index) + "_" + callable.name;
}

}  // namespace

std::optional<int> Layout::table_of(Orbit orbit) const {
  for (int table = 0; table < std::ssize(tables); ++table) {
    if (tables[table] == orbit) return table;
  }
  return std::nullopt;
}

int Layout::table_of_embedding(int embedding) const { return *table_of(module.embeddings[embedding].orbit); }

std::optional<int> Layout::position_embedding() const {
  for (int index = 0; index < std::ssize(module.embeddings); ++index) {
    const check::EmbeddingInfo& embedding = module.embeddings[index];
    const bool is_on_vertices = embedding.orbit == Orbit::vertex(module.dimension);
    if (embedding.name == "position" && embedding.type.is(check::Type::Kind::Vec3) && is_on_vertices) return index;
  }
  return std::nullopt;
}

std::string Layout::rule_name(int rule) const { return "rule_" + distinct_name(module.rules[rule], rule); }
std::string Layout::sweep_name(int rule) const { return "sweep_" + distinct_name(module.rules[rule], rule); }
std::string Layout::match_name(int rule) const { return "match_" + distinct_name(module.rules[rule], rule); }
std::string Layout::rows_name(int rule) const { return "rows_" + distinct_name(module.rules[rule], rule); }
std::string Layout::script_name(int script) const { return "script_" + distinct_name(module.scripts[script], script); }
std::string Layout::derive_name(int embedding) const { return "derive_" + module.embeddings[embedding].name; }

}  // namespace cleave::plan
