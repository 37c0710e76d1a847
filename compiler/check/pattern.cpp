#include "check/pattern.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "check/regions.h"

namespace cleave::check {
namespace {

/// Bounds the time to check a rule and the size of its code.
constexpr std::size_t most_nodes = 2000;

class PatternBuilder {
 public:
  PatternBuilder(const Scope& scope, Rule& rule) : scope_(scope), diagnostics_(scope.diagnostics), rule_(rule) {}

  void add_side(const syntax::Pattern& pattern, Side side) {
    if (side == &Node::left) find_dropped_slot(pattern);
    for (const syntax::Chain& chain : pattern.chains) {
      int previous = add_mention(chain.nodes[0], side);
      for (std::size_t k = 0; k < chain.arcs.size(); ++k) {
        const int next = add_mention(chain.nodes[k + 1], side);
        add_arc(chain.arcs[k], previous, next, side);
        previous = next;
      }
    }
  }

  /// Condition 1 of docs/language.md: each node's orbit relabels the hook's, so all have one length.
  void check_lengths() {
    const bool hooked = !rule_.hooks.empty();
    rule_.rank = hooked ? rule_.nodes[rule_.hooks[0]].left->slots.size() : 0;

    for (const Node& node : rule_.nodes) {
      for (const Side side : {&Node::left, &Node::right}) {
        const std::optional<Links>& links = node.*side;
        if (!links || links->slots.size() == rule_.rank) continue;
        diagnostics_.error(
            Diag::OrbitLength, links->span,
            fmt::format("the orbit of '{}' has length {}, but {}", node.name, links->slots.size(),
                        hooked ? fmt::format("the hook's has length {}", rule_.rank) : "no hook gives it a shape"),
            hooked ? "each position relabels the hook's; write _ to drop one"
                   : "with nothing matched, nodes are darts: <>");
      }
    }
  }

  /// Condition 1: a match is found by walking from the hooks, so each connected part needs exactly one.
  void check_hooks() {
    const Orbit along_any_link = Orbit::component(3);
    for (const Region& part : regions(rule_, &Node::left, along_any_link)) {
      std::vector<int> hooks;
      std::ranges::copy_if(rule_.hooks, std::back_inserter(hooks), [&](int hook) { return part.contains(hook); });

      const Node& first = rule_.nodes[hooks.empty() ? part.nodes[0] : hooks[0]];
      if (hooks.empty()) {
        diagnostics_.error(Diag::MissingHook, first.left->span, fmt::format("no hook leads to node '{}'", first.name),
                           fmt::format("write `hook {}`, or join it to a hook with an arc", first.name));
      }
      for (std::size_t k = 1; k < hooks.size(); ++k) {
        const Node& extra = rule_.nodes[hooks[k]];
        diagnostics_.error(
            Diag::ExtraHook, extra.left->span,
            fmt::format("'{}' is a hook, but arcs already lead to it from hook '{}'", extra.name, first.name),
            "keep one hook in each connected part");
      }
    }

    for (const int hook : rule_.hooks) {
      const Node& node = rule_.nodes[hook];
      if (node.left->slot_of(hole) == hole) continue;
      diagnostics_.error(Diag::HookHole, node.left->span, fmt::format("hook '{}' has a _ in its orbit", node.name),
                         "a hook's orbit is walked, so it needs every dimension: make another node the hook");
    }
  }

 private:
  /// A rule for both dimensions, seen in dimension 2, loses the position at which its hook has dimension 3.
  void find_dropped_slot(const syntax::Pattern& pattern) {
    if (!scope_.drops_three) return;

    for (const syntax::Chain& chain : pattern.chains) {
      const auto hook = std::ranges::find_if(chain.nodes, [](const auto& node) { return node.hook && node.orbit; });
      if (hook == chain.nodes.end()) continue;
      const std::vector<syntax::Word>& slots = hook->orbit->slots;
      const auto three = std::ranges::find(slots, "3", &syntax::Word::text);
      if (three != slots.end()) dropped_ = three - slots.begin();

      // In a named orbit, 3 is the last position.
      if (slots.size() != 1) return;
      const std::optional<Orbit> in_three = named_orbit(slots[0].text, 3);
      if (in_three && in_three->contains(3) && named_orbit(slots[0].text, 2) == in_three->without(3)) {
        dropped_ = std::popcount(in_three->bits) - 1;
      }
      return;
    }
  }

  void only_in_three(const Span& span) {
    diagnostics_.error(Diag::BadDimension, span, "these 3-links have no meaning in dimension 2",
                       "write top, or put the rule in a block: dimension 3 { ... }");
  }

  std::vector<int> slots(const syntax::OrbitList& list) {
    std::vector<int> result = scope_.slots(list).value_or(std::vector<int>{});
    const bool is_named = list.slots.size() == 1 && named_orbit(list.slots[0].text, 2);
    if (dropped_ && !is_named && *dropped_ < std::ssize(result)) result.erase(result.begin() + *dropped_);
    if (scope_.drops_three && std::ranges::count(result, 3) > 0) only_in_three(list.span);
    return result;
  }

  int add_mention(const syntax::Mention& mention, Side side) {
    const auto& [name, span] = mention.name;
    const auto [entry, is_new] = positions_.try_emplace(name, rule_.nodes.size());
    if (is_new) rule_.nodes.push_back({name});
    if (is_new && rule_.nodes.size() == most_nodes + 1) {
      diagnostics_.error(Diag::TooLarge, span, fmt::format("rule '{}' has more than {} nodes", rule_.name, most_nodes),
                         "let a hook's orbit stand for the repeated part");
    }

    const int index = entry->second;
    std::optional<Links>& links = rule_.nodes[index].*side;
    // The first mention on a side gives the orbit, and a later one may only repeat it.
    if (!links) {
      links = Links{.span = span};
      if (mention.orbit) {
        links->slots = slots(*mention.orbit);
        check_distinct(*links, name, mention.orbit->span);
      } else {
        diagnostics_.error(
            Diag::MissingOrbit, span, fmt::format("node '{}' has no orbit on this side", name),
            fmt::format("give it at the first mention on each side: {0}<0,1>, or {0}<> for one dart", name));
      }
    } else if (mention.orbit && slots(*mention.orbit) != links->slots) {
      diagnostics_.error(Diag::OrbitRestated, mention.orbit->span,
                         fmt::format("node '{}' already has another orbit", name),
                         "after its first mention on a side, write the name alone");
    }

    if (mention.hook && side == &Node::right) {
      diagnostics_.error(Diag::Misplaced, span, "a hook belongs on the left side", "remove `hook` here");
    } else if (mention.hook && std::ranges::count(rule_.hooks, index) == 0) {
      rule_.hooks.push_back(index);
    }
    return index;
  }

  void duplicate(const Span& span, const std::string& node, int dimension) {
    diagnostics_.error(Diag::DuplicateDimension, span, fmt::format("node '{}' has two {}-links", node, dimension),
                       "a dart has one link in each dimension, counting its node's orbit and arcs together");
  }

  /// Condition 2: a dart has one link in each dimension.
  void check_distinct(const Links& links, const std::string& node, const Span& span) {
    for (int i = 0; i < std::ssize(links.arcs); ++i) {
      if (std::ranges::count(links.slots, i) > 1) duplicate(span, node, i);
    }
  }

  void add_arc(const syntax::Word& label, int a, int b, Side side) {
    const std::optional<int> dimension = scope_.dimension(label);
    if (!dimension) return;
    if (*dimension > scope_.module.dimension) {
      if (a != b) only_in_three(label.span);
      return;
    }

    // A link is an involution, so an arc goes both ways. An arc from a node to itself leaves it free.
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      Links& links = *(rule_.nodes[from].*side);
      if (links.mentions(*dimension)) duplicate(label.span, rule_.nodes[from].name, *dimension);
      links.arcs[*dimension] = to;
      if (a == b) break;
    }
  }

  const Scope& scope_;
  syntax::Diagnostics& diagnostics_;
  Rule& rule_;
  std::map<std::string, int> positions_;
  std::optional<std::ptrdiff_t> dropped_;
};

}  // namespace

bool build_pattern(const Scope& scope, const syntax::Declaration& written, Rule& rule) {
  const std::size_t errors = scope.diagnostics.errors_raised();
  const auto has_no_errors = [&] { return scope.diagnostics.errors_raised() == errors; };

  PatternBuilder builder(scope, rule);
  builder.add_side(written.left, &Node::left);
  // A rule with no right side changes no link.
  if (written.right) {
    builder.add_side(*written.right, &Node::right);
  } else {
    for (Node& node : rule.nodes) node.right = node.left;
  }

  if (!has_no_errors()) return false;
  builder.check_hooks();
  if (has_no_errors() || !rule.hooks.empty()) builder.check_lengths();
  return has_no_errors();
}

}  // namespace cleave::check
