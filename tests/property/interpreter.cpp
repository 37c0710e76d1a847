#include "property/interpreter.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <optional>
#include <ranges>

namespace cleave::test {
namespace {

using syntax::Clause;
using syntax::Expr;
using Darts = std::map<std::string, int>;

struct PatternNode {
  std::vector<int> slots;  // -1 for a hole
  std::map<int, std::string> arcs;
  bool operator==(const PatternNode&) const = default;
};

struct Side {
  explicit Side(const syntax::Pattern& pattern) {
    for (const syntax::Chain& chain : pattern.chains) {
      for (std::size_t k = 0; k < chain.nodes.size(); ++k) {
        const syntax::Mention& node = chain.nodes[k];
        if (!nodes.contains(node.name.text)) {
          std::vector<int>& slots = nodes[node.name.text].slots;
          for (const syntax::Word& slot : node.orbit->slots)
            slots.push_back(slot.text == "_" ? -1 : std::stoi(slot.text));
        }
        if (node.hook) hooks.push_back(node.name.text);
        if (k == 0) continue;
        const int dimension = std::stoi(chain.arcs[k - 1].text);
        nodes[node.name.text].arcs[dimension] = chain.nodes[k - 1].name.text;
        nodes[chain.nodes[k - 1].name.text].arcs[dimension] = node.name.text;
      }
    }
  }
  Orbit hook_orbit() const {
    Orbit orbit;
    for (const int dimension : nodes.at(hooks[0]).slots) orbit = orbit.with(dimension);
    return orbit;
  }
  std::map<std::string, PatternNode> nodes;
  std::vector<std::string> hooks;
};

/// A dart of the pattern once it is unfolded: a node, and a dart of the first hook's orbit.
using Place = std::pair<std::string, int>;
using Graph = std::map<Place, std::map<int, Place>>;

Graph unfold(const Side& side, const Side& left, const PlainMap& map, const std::set<int>& shape) {
  Graph graph;
  for (const auto& [name, node] : side.nodes) {
    for (const int at : shape) {
      std::map<int, Place>& links = graph[{name, at}];
      for (const auto& [dimension, other] : node.arcs) links[dimension] = {other, at};
      for (std::size_t s = 0; s < node.slots.size(); ++s) {
        if (node.slots[s] >= 0) links[node.slots[s]] = {name, map.alpha(left.nodes.at(left.hooks[0]).slots[s], at)};
      }
    }
  }
  return graph;
}

std::optional<std::map<Place, int>> match(const Graph& graph, const PlainMap& map,
                                          std::vector<std::pair<Place, int>> pending) {
  std::map<Place, int> found;
  std::set<int> taken;
  while (!pending.empty()) {
    const auto [place, dart] = pending.back();
    pending.pop_back();
    if (found.contains(place) && found[place] == dart) continue;
    if (!found.emplace(place, dart).second || !taken.insert(dart).second) return std::nullopt;
    for (const auto& [dimension, other] : graph.at(place)) pending.emplace_back(other, map.alpha(dimension, dart));
  }
  return found;
}

std::set<Place> piece_of(const Graph& graph, const Place& start, Orbit type) {
  std::set<Place> piece{start};
  for (std::vector<Place> pending{start}; !pending.empty();) {
    const Place place = pending.back();
    pending.pop_back();
    for (const auto& [dimension, other] : graph.at(place)) {
      if (type.contains(dimension) && piece.insert(other).second) pending.push_back(other);
    }
  }
  return piece;
}

Numbers zip(const Numbers& a, const Numbers& b, const std::function<double(double, double)>& combine) {
  Numbers result(std::max(a.size(), b.size()));
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = combine(a[k % a.size()], b[k % b.size()]);
  return result;
}

Numbers reduce(Merge how, const std::vector<Numbers>& values) {
  Numbers result = values.at(0);
  for (std::size_t k = 1; k < values.size(); ++k) {
    result = zip(result, values[k], [&](double a, double b) {
      if (how == Merge::Min || how == Merge::Max) return how == Merge::Min ? std::min(a, b) : std::max(a, b);
      return a + b;
    });
  }
  return how == Merge::Mean ? zip(result, {static_cast<double>(values.size())}, std::divides{}) : result;
}

Orbit orbit_of(const Expr& list) {
  Orbit orbit;
  for (const Expr& slot : list.operands) orbit = orbit.with(std::stoi(slot.text));
  return orbit;
}

/// Darts and truths are numbers too.
Numbers evaluate(const Expr& expr, const PlainMap& map, const Darts& darts) {
  const auto value = [&](std::size_t k) { return evaluate(expr.operands[k], map, darts); };
  const auto dart = [&](std::size_t k) { return static_cast<int>(value(k)[0]); };
  const auto number = [](auto x) { return Numbers{static_cast<double>(x)}; };
  const std::map<std::string, std::function<double(double, double)>> operators{
      {"+", std::plus{}},          {"-", std::minus{}}, {"*", std::multiplies{}},
      {"!=", std::not_equal_to{}}, {"<", std::less{}},  {"or", std::logical_or{}}};
  switch (expr.kind) {
    case Expr::Kind::Int:
    case Expr::Kind::Real: return {std::stod(expr.text)};
    case Expr::Kind::Name: return number(darts.at(expr.text));
    case Expr::Kind::Link: return number(map.alpha(std::stoi(expr.text), dart(0)));
    case Expr::Kind::Member: return map.darts.at(dart(0)).values.at(expr.text);
    case Expr::Kind::Binary: return zip(value(0), value(1), operators.at(expr.text));
    case Expr::Kind::Conditional: return value(dart(0) != 0 ? 1 : 2);
    default: break;
  }
  if (expr.text == "vec3") return {value(0)[0], value(1)[0], value(2)[0]};
  if (expr.text == "free") return number(map.alpha(dart(1), dart(0)) == dart(0));
  if (expr.text == "same") return number(map.orbit(dart(0), orbit_of(expr.operands[2])).contains(dart(1)));

  const Expr& loop = expr.operands.at(0);
  const std::vector<Expr>& range = loop.operands.at(1).operands;
  std::vector<Numbers> terms;
  std::set<int> covered;
  Darts inner = darts;
  for (const int each : map.orbit(static_cast<int>(evaluate(range[0], map, darts)[0]), orbit_of(range[1]))) {
    if (covered.contains(each)) continue;
    if (range.size() == 3) covered.merge(map.orbit(each, orbit_of(range[2])));
    inner[loop.text] = each;
    terms.push_back(expr.text == "count" ? Numbers{1} : evaluate(loop.operands[0], map, inner));
  }
  const std::map<std::string, Merge> reductions{
      {"sum", Merge::Sum}, {"count", Merge::Sum}, {"mean", Merge::Mean}, {"max", Merge::Max}};
  return reduce(reductions.at(expr.text), terms);
}

Numbers default_of(const Embedding& embedding) {
  Numbers value;
  for (const abi::Word word : std::span(embedding.default_value).first(width(embedding.type))) {
    value.push_back(holds_reals(embedding.type) ? std::bit_cast<double>(word) : static_cast<double>(word));
  }
  return value;
}

/// One application, from the moment when it is known to apply.
struct Application {
  const PlainMap before;
  PlainMap& after;
  const Side &left, &right;
  const Graph& graph;
  std::map<Place, int> darts;

  Darts visible_at(int at) const {
    Darts names;
    for (const auto& [name, node] : left.nodes) names[name] = darts.at({name, at});
    return names;
  }

  Numbers inherited(const Embedding& embedding, const std::set<int>& orbit) const {
    std::set<std::string> reached;
    std::set<int> positions;
    for (const auto& [place, dart] : darts) {
      if (!orbit.contains(dart)) continue;
      reached.insert(place.first);
      positions.insert(place.second);
    }
    std::vector<std::string> nearest;
    for (std::size_t round = 0; round < right.nodes.size() && nearest.empty(); ++round) {
      for (const std::string& name : std::set(reached)) {
        for (const auto& [dimension, other] : right.nodes.at(name).arcs) reached.insert(other);
      }
      std::ranges::copy_if(reached, std::back_inserter(nearest),
                           [&](const std::string& name) { return left.nodes.contains(name); });
    }
    if (left.hooks.empty()) return default_of(embedding);
    if (nearest.empty()) nearest = {left.hooks[0]};
    std::set<int> sources;
    for (const std::string& name : nearest) {
      for (const int at : positions) sources.insert(*before.orbit(darts.at({name, at}), embedding.orbit).begin());
    }
    std::vector<Numbers> values;
    values.reserve(sources.size());
    for (const int source : sources) values.push_back(before.darts.at(source).values.at(embedding.name));
    return reduce(Merge::Mean, values);
  }

  /// Every orbit of the whole map gets its value afresh, from the old orbits that its darts were in.
  void follow_policies(const Embedding& embedding) const {
    std::map<int, int> old_orbit;
    for (const auto& [dart, content] : before.darts) {
      if (old_orbit.contains(dart)) continue;
      for (const int member : before.orbit(dart, embedding.orbit)) old_orbit[member] = dart;
    }
    std::vector<std::pair<std::set<int>, std::set<int>>> orbits;  // darts, and old orbits
    std::map<int, double> pieces;
    std::set<int> done;
    for (const auto& [dart, content] : after.darts) {
      if (done.contains(dart)) continue;
      auto& [members, parents] = orbits.emplace_back(after.orbit(dart, embedding.orbit), std::set<int>{});
      for (const int member : members) {
        if (old_orbit.contains(member) && parents.insert(old_orbit[member]).second) ++pieces[old_orbit[member]];
        done.insert(member);
      }
    }
    for (const auto& [members, parents] : orbits) {
      std::vector<Numbers> parts;
      for (const int parent : parents) {
        Numbers& part = parts.emplace_back(before.darts.at(parent).values.at(embedding.name));
        if (embedding.split == Split::Share) part = zip(part, {pieces[parent]}, std::divides{});
        if (embedding.split == Split::Reset && pieces[parent] > 1) part = default_of(embedding);
      }
      if (parts.empty())
        parts.push_back(embedding.fill == Fill::Default ? default_of(embedding) : inherited(embedding, members));
      for (const int member : members) after.darts[member].values[embedding.name] = reduce(embedding.merge, parts);
    }
  }

  /// Returns false if an orbit was given two different values.
  bool store(const Clause& clause, std::map<std::pair<std::string, int>, Numbers>& assigned) const {
    const std::string& name = clause.embedding.text;
    const Orbit type = std::ranges::find(after.embeddings, name, &Embedding::name)->orbit;
    bool consistent = true;
    std::set<Place> done;
    for (const auto& [place, links] : std::views::reverse(graph)) {  // at other darts than the compiler picks

      if (place.first != clause.name.text || done.contains(place)) continue;
      done.merge(piece_of(graph, place, type));
      const std::set<int> orbit = after.orbit(darts.at(place), type);
      Numbers value = evaluate(clause.value, before, visible_at(place.second));
      if (clause.kind == Clause::Kind::Add) {
        value = zip(value, after.darts[*orbit.begin()].values[name], std::plus{});
      } else {
        consistent = consistent && assigned.try_emplace({name, *orbit.begin()}, value).first->second == value;
      }
      for (const int dart : orbit) after.darts[dart].values[name] = value;
    }
    return consistent;
  }
};

void derive(const syntax::File& file, PlainMap& map) {
  for (const syntax::Declaration& derived : file.declarations) {
    if (derived.kind != syntax::Declaration::Kind::Derived) continue;
    const Orbit type = std::ranges::find(map.embeddings, derived.name.text, &Embedding::name)->orbit;
    std::set<int> done;
    for (const auto& [dart, content] : map.darts) {
      if (done.contains(dart)) continue;
      const Numbers value = evaluate(derived.value, map, {{derived.parameters[0].name.text, dart}});
      for (const int member : map.orbit(dart, type)) {
        map.darts[member].values[derived.name.text] = value;
        done.insert(member);
      }
    }
  }
}

}  // namespace

const syntax::Declaration& Interpreter::find(const std::string& name) const {
  return *std::ranges::find(file_.declarations, name, [](const syntax::Declaration& each) { return each.name.text; });
}

bool Interpreter::try_at(const syntax::Declaration& rule, const std::vector<int>& hooks, bool only_look) {
  const Side left(rule.left);
  const Side right(rule.right.value_or(rule.left));
  const int origin = hooks.empty() ? 0 : hooks[0];
  const std::set<int> shape = hooks.empty() ? std::set{0} : map.orbit(origin, left.hook_orbit());
  std::vector<std::pair<Place, int>> starts;
  starts.reserve(hooks.size());
  for (std::size_t k = 0; k < hooks.size(); ++k) starts.emplace_back(Place{left.hooks[k], origin}, hooks[k]);
  const auto found = match(unfold(left, left, map, shape), map, starts);
  if (!found || std::ranges::any_of(*found, [&](const auto& entry) { return rewritten_.contains(entry.second); }))
    return false;
  Darts names;
  for (const auto& [name, node] : left.nodes) names[name] = found->at({name, origin});
  for (const Clause& clause : rule.clauses) {
    if (clause.kind == Clause::Kind::When && evaluate(clause.value, map, names)[0] == 0) return false;
  }
  if (only_look) return true;

  const Graph graph = unfold(right, left, map, shape);
  Application application{map, map, left, right, graph, *found};
  for (const auto& [place, links] : graph) application.darts.try_emplace(place, next_dart_++);
  for (const auto& [place, dart] : application.darts) {
    const std::string& name = place.first;
    if (!left.nodes.contains(name) || !right.nodes.contains(name) || left.nodes.at(name) != right.nodes.at(name))
      rewritten_.insert(dart);
    if (!graph.contains(place)) {
      map.darts.erase(dart);
      continue;
    }
    for (const auto& [dimension, other] : graph.at(place))
      map.darts[dart].links[dimension] = application.darts.at(other);
  }
  for (const Embedding& embedding : map.embeddings) application.follow_policies(embedding);
  std::map<std::pair<std::string, int>, Numbers> assigned;
  for (const Clause::Kind kind : {Clause::Kind::Set, Clause::Kind::Add}) {
    for (const Clause& clause : rule.clauses) {
      if (clause.kind == kind && !application.store(clause, assigned)) values_are_open = true;
    }
  }
  derive(file_, map);
  return true;
}

bool Interpreter::apply(const std::string& rule, const std::vector<int>& hooks) {
  rewritten_.clear();
  return try_at(find(rule), hooks, false);
}

int Interpreter::sweep(const std::string& rule) {
  rewritten_.clear();
  const Side left(find(rule).left);
  std::vector<int> matches;
  for (const auto& [dart, content] : map.darts) {
    if (*map.orbit(dart, left.hook_orbit()).begin() == dart && try_at(find(rule), {dart}, true))
      matches.push_back(dart);
  }
  int applied = 0;
  for (const int dart : matches) applied += map.darts.contains(dart) && try_at(find(rule), {dart}, false) ? 1 : 0;
  return applied;
}

}  // namespace cleave::test
