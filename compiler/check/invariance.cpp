/// \file
/// Both versions of the expression are brought to a normal form, and compared. A dart is a start and a path of
/// links; paths reduce by i i = 1 and by i j = j i for dimensions 2 or more apart. Sums are sorted.
#include "check/invariance.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <ranges>
#include <string>
#include <vector>

namespace cleave::check {
namespace {

using Path = std::vector<int>;

/// In a generalized map the path i, j, i, j closes for such dimensions, so i j = j i.
bool commute(int i, int j) { return std::abs(i - j) >= 2; }

/// Removes a last step in dimension i, if the path can be reordered to end with one.
bool pop_last(Path& path, int i) {
  for (std::size_t k = path.size(); k-- > 0;) {
    if (path[k] == i) {
      path.erase(path.begin() + static_cast<std::ptrdiff_t>(k));
      return true;
    }
    if (!commute(path[k], i)) break;
  }
  return false;
}

/// Each link is an involution, so a step cancels an equal one.
void append(Path& path, int i) {
  if (!pop_last(path, i)) path.push_back(i);
}

/// The one spelling of all the paths that end in the same orbit.
Path normal_form(Path path, Orbit orbit) {
  constexpr int highest_dimension = 3;

  // Last steps within the orbit do not matter. Removing one may uncover another, so the search starts again.
  for (int i = 0; i <= highest_dimension;) {
    const bool removed = orbit.contains(i) && pop_last(path, i);
    i = removed ? 0 : i + 1;
  }

  // Of the orders that commuting allows, take the one that always ends in the lowest dimension, and spell it backwards.
  Path sorted;
  while (!path.empty()) {
    int i = 0;
    while (!pop_last(path, i)) ++i;
    sorted.push_back(i);
  }
  return sorted;
}

/// A sum of numbered terms; for a dart, its start and a path.
struct Form {
  std::map<int, double> terms;
  Path path;
};

class Normaliser {
 public:
  explicit Normaliser(const Module& module) : module_(module) {}

  Form atom(const std::string& text) { return {{{number(text), 1.0}}, {}}; }
  int number(const Form& form) { return number(fmt::format("{}@{}", spell(form), fmt::join(form.path, ""))); }

  Form form(const Expr& expr, std::vector<Form>& locals) {
    const auto operand = [&](std::size_t k) { return form(expr.operands[k], locals); };
    switch (expr.op) {
      case Op::Constant: return atom(fmt::format("constant {} {}", expr.integer, expr.real));
      case Op::Local: return locals[expr.index];
      case Op::Node: return nodes[expr.index];
      case Op::Bind: locals[expr.index] = operand(0); return locals[expr.index];
      case Op::Let:
        for (std::size_t k = 0; k + 1 < expr.operands.size(); ++k) operand(k);
        return operand(expr.operands.size() - 1);
      case Op::Link: return moved(operand(0), expr.index);
      case Op::Free: {
        const Form dart = operand(0);
        return atom(equality(dart, moved(dart, expr.index)));
      }
      case Op::Read:
        return atom(fmt::format("read {} {}", expr.index, cell(operand(0), module_.embeddings[expr.index].orbit)));
      case Op::Same: return atom(unordered("same", {cell(operand(0), expr.inner), cell(operand(1), expr.inner)}));
      case Op::Cells: return atom(fmt::format("cells {} {}", cell(operand(0), expr.outer), expr.inner.bits));
      case Op::Reduce:
        // The depth names the variable, so that it does not matter what the author called it.
        locals[expr.index] = atom(fmt::format("each {} {}", number(operand(1)), ++depth_));
        return reduction(expr, number(operand(0)), number(operand(2)), number(locals[expr.index]));
      case Op::Function: {
        const Function& callee = module_.functions[expr.index];
        std::vector<Form> inner(callee.locals.size());
        for (std::size_t k = 0; k < expr.operands.size(); ++k) inner[k] = operand(k);
        return form(callee.body, inner);
      }
      default: {
        std::vector<Form> operands(expr.operands.size());
        for (std::size_t k = 0; k < operands.size(); ++k) operands[k] = operand(k);
        return operation(expr, operands);
      }
    }
  }

  static Form moved(Form dart, int dimension) {
    append(dart.path, dimension);
    return dart;
  }

  std::vector<Form> nodes;

 private:
  int number(const std::string& text) { return numbers_.try_emplace(text, numbers_.size()).first->second; }

  static std::string spell(const Form& form) {
    std::string text;
    for (const auto& [term, factor] : form.terms) text += fmt::format("{}*{} ", factor, term);
    return text;
  }

  int cell(const Form& dart, Orbit orbit) {
    return number(fmt::format("{} {} {}", spell(dart), fmt::join(normal_form(dart.path, orbit), ""), orbit.bits));
  }

  static std::string unordered(const std::string& name, std::vector<int> parts) {
    std::ranges::sort(parts);
    return fmt::format("{}({})", name, fmt::join(parts, ","));
  }

  /// From one start, d u = d v says that the path u, then v backwards, closes.
  std::string equality(Form a, const Form& b) {
    if (a.terms != b.terms) return unordered("==", {cell(a, {}), cell(b, {})});
    for (const int step : std::views::reverse(b.path)) append(a.path, step);
    const int forwards = cell(a, {});
    std::ranges::reverse(a.path);
    return fmt::format("closes {}", std::min(forwards, cell(a, {})));
  }

  Form reduction(const Expr& expr, int value, int filter, int variable) {
    --depth_;
    return atom(fmt::format("{} {} {} {}", expr.name, value, filter, variable));
  }

  static Form scaled(Form form, double factor) {
    for (auto& term : form.terms) term.second *= factor;
    return form;
  }

  Form operation(const Expr& expr, std::vector<Form>& operands) {
    const std::string& name = expr.name;

    // Sums are kept as a factor for each term, so their order does not matter.
    if (name == "neg") return scaled(operands[0], -1);
    if (name == "+" || name == "-") {
      for (const auto& [term, factor] : scaled(operands[1], name == "+" ? 1 : -1).terms)
        operands[0].terms[term] += factor;
      return operands[0];
    }

    if ((name == "==" || name == "!=") && expr.operands[0].type.is(Type::Kind::Dart)) {
      return atom(name + equality(operands[0], operands[1]));
    }

    if ((name == "norm" || name == "abs") && operands[0].terms.begin()->second < 0)
      operands[0] = scaled(operands[0], -1);

    // Products keep the sign of each factor outside, so dot(v, v) does not mind a reversed v.
    const bool bilinear = name == "*" || name == "dot" || name == "outer";
    double sign = 1;
    std::vector<int> parts;
    for (Form& operand : operands) {
      if (bilinear && operand.terms.begin()->second < 0) {
        operand = scaled(operand, -1);
        sign = -sign;
      }
      parts.push_back(number(operand));
    }

    const bool symmetric = (name == "*" && !expr.operands[0].type.is(Type::Kind::Mat3)) || name == "dot" ||
                           name == "min" || name == "max" || name == "==" || name == "!=" || expr.op == Op::And ||
                           expr.op == Op::Or;
    const std::string head = fmt::format("{} {} {} {}", static_cast<int>(expr.op), name, expr.index, expr.inner.bits);
    return scaled(atom(symmetric ? unordered(head, parts) : fmt::format("{}[{}]", head, fmt::join(parts, ","))), sign);
  }

  const Module& module_;
  std::map<std::string, int> numbers_;
  int depth_ = 0;
};

std::vector<Form> parameters(Normaliser& normaliser, const Callable& callable) {
  std::vector<Form> locals(callable.locals.size());
  for (std::size_t k = 0; k < locals.size(); ++k) locals[k] = normaliser.atom(fmt::format("parameter {}", k));
  return locals;
}

/// A node with a link at `slot` is a start of its own. Any other is reached from the nearest such node.
std::vector<Form> node_forms(Normaliser& normaliser, const Rule& rule, int slot, bool moved, bool from_hooks) {
  std::vector<Form> forms(rule.nodes.size());
  std::vector<int> reached;

  // The starts.
  for (int k = 0; k < std::ssize(rule.nodes); ++k) {
    const Node& node = rule.nodes[k];
    if (!node.left || node.left->slots[slot] == hole || (from_hooks && std::ranges::count(rule.hooks, k) == 0))
      continue;
    forms[k] = normaliser.atom("node " + node.name);
    if (moved) forms[k] = Normaliser::moved(forms[k], node.left->slots[slot]);
    reached.push_back(k);
  }

  // The others, breadth first along the arcs.
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const auto& arcs = rule.nodes[reached[next]].left->arcs;
    for (int i = 0; i < std::ssize(arcs); ++i) {
      const int neighbour = arcs[i];
      if (neighbour == no_node || !forms[neighbour].terms.empty()) continue;
      forms[neighbour] = Normaliser::moved(forms[reached[next]], i);
      reached.push_back(neighbour);
    }
  }
  return forms;
}

}  // namespace

bool is_invariant(const Module& module, const Rule& rule, const Expr& value, int slot) {
  Normaliser normaliser(module);
  const auto evaluate = [&](bool moved, bool from_hooks) {
    normaliser.nodes = node_forms(normaliser, rule, slot, moved, from_hooks);
    std::vector<Form> locals = parameters(normaliser, rule);
    return normaliser.number(normaliser.form(value, locals));
  };

  // Either choice of starts is a proof. Starting from the hooks alone also uses the arcs between the nodes.
  return evaluate(false, false) == evaluate(true, false) || evaluate(false, true) == evaluate(true, true);
}

bool is_uniform(const Module& module, const Rule& rule, const Expr& value, std::uint32_t slots) {
  for (int slot = 0; slot < static_cast<int>(rule.rank); ++slot) {
    if ((slots >> slot & 1U) != 0 && !is_invariant(module, rule, value, slot)) return false;
  }
  return true;
}

bool is_invariant(const Module& module, const Function& function, int dimension) {
  Normaliser normaliser(module);
  std::vector<Form> locals = parameters(normaliser, function);
  const int here = normaliser.number(normaliser.form(function.body, locals));
  locals[0] = Normaliser::moved(locals[0], dimension);
  return here == normaliser.number(normaliser.form(function.body, locals));
}

}  // namespace cleave::check
