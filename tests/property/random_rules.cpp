#include "property/random_rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <vector>

namespace cleave::test {
namespace {

struct Node {
  std::vector<int> slots;   // -1 for a hole
  std::map<int, int> arcs;  // to a node
  bool hook = false;
  bool has(int dimension) const { return arcs.contains(dimension) || std::ranges::count(slots, dimension) > 0; }
};
using Side = std::map<int, Node>;

class Writer {
 public:
  Writer(int dimension, std::mt19937& random) : dimension_(dimension), random_(random) {}

  std::string header() {
    const std::string own = list(dimensions(70));
    return fmt::format(
        "dimension {}\n"
        "embedding p: vec3 on {} {{ merge mean  default inherit }}\n"
        "embedding w: real on {} {{ split share  merge sum  default 1.5 }}\n"
        "embedding k: int on {} {{ split reset  merge {}  default 7 }}\n"
        "derived total: real on {} v = sum(d.w * d.k for d in orbit(v, {})) + count(for d in cells(v, {}, {}))\n"
        "derived peak: real on <0> e = max(d.total for d in orbit(e, <0>))\n",
        dimension_, dimension_ == 2 ? "<1,2>" : "<1,2,3>", list(dimensions(60)), list(dimensions(60)),
        chance(50) ? "min" : "max", own, own, own, list(dimensions(50)));
  }

  std::string rule(const std::string& name) {
    Side left = left_side();
    const Side right = right_side(left);
    std::string text = fmt::format("rule {} {{ match {} replace {}", name, spell(left), spell(right));
    if (!left.empty() && chance(30)) text += " when " + condition(left);
    for (const char* embedding : {"p", "w", "k", "w"}) {
      if (right.empty() || !chance(25)) continue;
      text +=
          fmt::format(" set n{}.{} {} {}", any_of(right), embedding, chance(30) ? "+=" : "=", value(left, embedding));
    }
    return text + " }\n";
  }

 private:
  int below(std::size_t count) { return static_cast<int>(random_() % count); }
  bool chance(int percent) { return below(100) < percent; }
  int any_of(const Side& side) { return std::next(side.begin(), below(side.size()))->first; }

  std::vector<int> dimensions(int percent) {
    std::vector<int> chosen;
    for (int i = 0; i <= dimension_; ++i) {
      if (chance(percent)) chosen.insert(chosen.begin() + below(chosen.size() + 1), i);
    }
    return chosen;
  }

  static std::string list(const std::vector<int>& slots) {
    std::string text;
    for (const int slot : slots) text += (text.empty() ? "" : ",") + (slot < 0 ? "_" : std::to_string(slot));
    return "<" + text + ">";
  }

  static std::string spell(const Side& side) {
    std::vector<std::string> parts;
    for (const auto& [index, node] : side)
      parts.push_back(fmt::format("{}n{}{}", node.hook ? "hook " : "", index, list(node.slots)));
    for (const auto& [index, node] : side) {
      for (const auto& [dimension, other] : node.arcs) {
        if (other >= index) parts.push_back(fmt::format("n{} -{}- n{}", index, dimension, other));
      }
    }
    return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, ", "));
  }

  static void join(Side& side, int a, int dimension, int b) {
    side[a].arcs[dimension] = b;
    side[b].arcs[dimension] = a;
  }

  Side left_side() {
    Side left;
    if (chance(1)) return left;
    left[0] = {dimensions(55), {}, true};
    if (chance(15))
      left[0].slots =
          dimension_ == 3 && chance(50) ? std::vector{0, 1, 3} : std::vector{0, 1};  // has code for triangles
    for (int extra = below(5); extra > 0; --extra) {
      const int from = any_of(left);
      const int dimension = below(dimension_ + 1);
      const int added = static_cast<int>(left.size());
      if (chance(15)) {
        left[added] = {left[0].slots, {}, true};
      } else if (!left[from].has(dimension)) {
        left[added].slots = left[from].slots;
        for (int& slot : left[added].slots) slot = std::abs(slot - dimension) == 1 && chance(70) ? -1 : slot;
        join(left, from, dimension, added);
      }
    }
    for (auto& [index, node] : left) {
      for (const int dimension : dimensions(25)) {
        const int other = chance(60) ? index : any_of(left);
        if (!node.has(dimension) && !left[other].has(dimension)) join(left, index, dimension, other);
      }
    }
    return left;
  }

  /// Puts a dimension into a free slot of the node, preferably where the hook has it too.
  bool make_implicit(Node& node, int dimension, const std::vector<int>& hook_slots) {
    if (node.slots.empty()) return false;
    std::size_t slot = std::ranges::find(hook_slots, dimension) - hook_slots.begin();
    if (slot == hook_slots.size() || chance(15)) slot = below(node.slots.size());
    if (node.slots[slot] >= 0) return false;
    node.slots[slot] = dimension;
    return true;
  }

  Side right_side(Side& left) {
    const std::vector<int> hook_slots = left.empty() ? std::vector<int>{} : left[0].slots;
    const Node blank{std::vector(hook_slots.size(), -1)};
    Side right;
    for (auto& [index, node] : left) {
      if (chance(80)) right[index] = blank;
      for (int i = 0; i <= dimension_ && !right.contains(index); ++i) {
        if (!node.has(i)) node.arcs[i] = index;
      }
    }
    for (int created = below(4); created > 0; --created) right[100 + created] = blank;
    for (const int i : dimensions(100)) {
      const bool stays = chance(50);
      std::vector<int> open;
      for (auto& [index, node] : right) {
        const bool kept = left.contains(index);
        if (node.has(i) || (kept && !left[index].has(i))) continue;
        if (kept && stays && left[index].arcs.contains(i) && right.contains(left[index].arcs[i])) {
          join(right, index, i, left[index].arcs[i]);
        } else if (!chance(stays ? 95 : 45) || !make_implicit(node, i, kept ? left[index].slots : hook_slots)) {
          open.insert(open.begin() + below(open.size() + 1), index);
        }
      }
      for (std::size_t k = 0; k < open.size(); ++k) {
        const int a = open[k];
        join(right, a, i, k + 1 < open.size() && chance(75) ? open[++k] : a);
      }
    }
    return right;
  }

  std::string dart(const Side& left) {
    std::string text = fmt::format("n{}", any_of(left));
    while (chance(30)) text += fmt::format("@{}", below(dimension_ + 1));
    return text;
  }

  std::string condition(const Side& left) {
    const std::string a = dart(left);
    const std::string b = dart(left);
    const std::string orbit = list(dimensions(50));
    const std::array forms{fmt::format("free({}, {}) or {}.k < 6", a, below(dimension_ + 1), b),
                           fmt::format("{} != {}@1", a, b), fmt::format("same({}, {}, {})", a, b, orbit),
                           fmt::format("count(for d in orbit({}, {})) < 7", a, orbit)};
    return forms[below(forms.size())];
  }

  std::string value(const Side& left, const std::string& embedding) {
    if (left.empty() || chance(10)) return embedding == "p" ? "vec3(1, 2.5, 3)" : "3";
    const std::string a = dart(left);
    if (chance(25)) return fmt::format("{0}.{1} + {0}@{2}.{1}", a, embedding, below(dimension_ + 1));
    if (chance(20)) return fmt::format("if {0} then {1}.{2} else 2 * {1}.{2}", condition(left), a, embedding);
    return fmt::format("{}(d@{}.{} for d in orbit({}, {}))", embedding == "k" ? "max" : "mean", below(dimension_ + 1),
                       embedding, a, list(dimensions(70)));
  }

  int dimension_;
  std::mt19937& random_;
};

}  // namespace

std::string random_header(int dimension, std::mt19937& random) { return Writer(dimension, random).header(); }

std::string random_rule(const std::string& name, int dimension, std::mt19937& random) {
  return Writer(dimension, random).rule(name);
}

}  // namespace cleave::test
