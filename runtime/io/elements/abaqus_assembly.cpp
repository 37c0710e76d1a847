/// \file
/// Resolving the labels and names of an Abaqus deck. That waits for its end, since they may be used before they are
/// given.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "io/elements/abaqus_model.h"
#include "io/elements/abaqus_sides.h"
#include "io/elements/reading.h"
#include "io/file_limits.h"
#include "io/scanner.h"
#include "mesh/point_sets.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// The points or the cells of one scope, by their labels.
class AbaqusLabels {
 public:
  using Entry = std::pair<std::int64_t, std::uint32_t>;

  /// The items are at `offset` and after in the mesh.
  template <class Item>
  AbaqusLabels(const std::vector<Item>& items, std::size_t offset, std::string_view what, const AbaqusDeck& deck) {
    entries_.reserve(items.size());
    for (const Item& item : items) entries_.emplace_back(item.label, offset + entries_.size());
    std::ranges::sort(entries_);

    const auto twice = std::ranges::adjacent_find(entries_, {}, &Entry::first);
    if (twice != entries_.end())
      deck.fail_at(items[twice[1].second - offset].place, fmt::format("{} {} is given twice", what, twice->first));
  }

  std::span<const Entry> between(std::int64_t first, std::int64_t last) const {
    // Most labels count from 1.
    const std::size_t guess = static_cast<std::size_t>(first) - 1;
    if (first == last && guess < entries_.size() && entries_[guess].first == first) return {&entries_[guess], 1};
    return {std::ranges::lower_bound(entries_, first, {}, &Entry::first),
            std::ranges::upper_bound(entries_, last, {}, &Entry::first)};
  }

 private:
  std::vector<Entry> entries_;
};

class AbaqusAssembly {
 public:
  AbaqusAssembly(const std::vector<AbaqusScope>& scopes, AbaqusDeck& deck, mesh::CellList& mesh)
      : scopes_(scopes), deck_(deck), mesh_(mesh) {}

  std::vector<AbaqusSet> run() {
    // The outer scope may refer to any instance, so it comes last.
    std::vector<std::size_t> order;
    for (std::size_t scope = 0; scope < scopes_.size(); ++scope) {
      add_nodes(scopes_[scope]);
      add_elements(scope);
      if (scope == 0) continue;
      order.push_back(scope);
      instances_.try_emplace(system::lower_case(scopes_[scope].name), scope);
    }
    order.push_back(0);
    note_inner_nodes(mesh_);

    // Sets of nodes and surfaces may be made from sets of elements that come later in the deck.
    for (const AbaqusSetKind kind : {AbaqusSetKind::Elements, AbaqusSetKind::Nodes, AbaqusSetKind::Surface}) {
      for (const std::size_t scope : order) {
        for (const AbaqusSetCard& card : scopes_[scope].cards) {
          if (card.title.kind == kind) add_card(card, scope);
        }
      }
    }
    tell_scopes_apart();
    add_instance_sets();

    missing_.note(mesh_, "members of sets that are not in the mesh, left out");
    return std::move(sets_);
  }

 private:
  using Items = std::vector<AbaqusSet::Item>;

  void add_nodes(const AbaqusScope& scope) {
    node_labels_.emplace_back(scope.nodes, mesh_.points.size(), "node", deck_);
    for (const AbaqusScope::Node& node : scope.nodes) {
      mesh_.points.push_back(scope.placement ? scope.placement->to_global(node.point) : node.point);
      if (!std::ranges::all_of(mesh_.points.back(), [](double x) { return std::abs(x) <= largest_coordinate; }))
        deck_.fail_at(node.place, fmt::format("a coordinate is moved past the limit of {}", largest_coordinate));
    }
  }

  void add_elements(std::size_t scope) {
    element_labels_.emplace_back(scopes_[scope].elements, mesh_.size(), "element", deck_);

    std::vector<std::uint32_t> nodes;
    std::size_t at = 0;
    for (const AbaqusScope::Element& element : scopes_[scope].elements) {
      for (nodes.clear(); at < element.end; ++at) {
        const std::int64_t label = scopes_[scope].element_nodes[at];
        const auto found = node_labels_[scope].between(label, label);
        const bool is_omitted = label == 0 && nodes.size() >= element.type.element.corners;
        if (!found.empty()) {
          nodes.push_back(found[0].second);
        } else if (!is_omitted) {
          deck_.fail_at(element.place, fmt::format("node {} is used, but is not given", label));
        }
      }
      mesh_.add(element.type.element, nodes);
      has_two_faces_.push_back(element.type.has_two_faces);
    }
  }

  void add_card(const AbaqusSetCard& card, std::size_t scope) {
    place_ = card.place;
    const Items items = members_of(card, scope);

    const auto key = std::tuple(scope, card.title.kind, system::lower_case(card.title.name));
    const auto [entry, is_new] = set_numbers_.try_emplace(key, sets_.size());
    if (is_new) sets_.push_back({card.title});
    AbaqusSet& set = sets_[entry->second];
    if (!card.title.is_implied) set.title.is_implied = false;
    set.items.insert(set.items.end(), items.begin(), items.end());
  }

  Items members_of(const AbaqusSetCard& card, std::size_t scope) {
    if (!card.instance.empty()) {
      const auto instance = instances_.find(system::lower_case(card.instance));
      if (instance == instances_.end()) deck_.fail_at(place_, "instance '" + excerpt(card.instance) + "' is not given");
      scope = instance->second;
    }

    Items items;
    for (const AbaqusSetCard::Member& member : card.members) {
      const Items found = member.name.empty() ? find_labels(card, member, scope) : find_name(card, member.name, scope);
      for (const AbaqusSet::Item item : found) {
        if (card.title.kind == AbaqusSetKind::Surface) {
          add_sides(item.index, member.side, items);
        } else if (card.names_elements) {
          for (const std::uint32_t point : mesh_.corners(item.index)) items.push_back({point});
        } else {
          items.push_back(item);
        }
      }
    }
    return items;
  }

  static bool lists_nodes(const AbaqusSetCard& card) {
    return card.title.kind == AbaqusSetKind::Nodes && !card.names_elements;
  }

  Items find_labels(const AbaqusSetCard& card, const AbaqusSetCard::Member& member, std::size_t scope) {
    const auto found = (lists_nodes(card) ? node_labels_ : element_labels_)[scope].between(member.first, member.last);
    deck_.count_entries(found.size(), place_);

    Items items;
    for (const auto& [label, index] : found) {
      if ((label - member.first) % member.step == 0) items.push_back({index});
    }
    if (card.is_generated) return items;

    // These labels were listed one by one, so each should exist.
    std::size_t next = 0;
    deck_.count_entries(member.last - member.first + 1 - found.size(), place_);
    for (std::int64_t k = 0; k <= member.last - member.first; ++k) {
      if (next < found.size() && found[next].first == member.first + k) {
        ++next;
      } else {
        missing_.add(std::to_string(member.first + k));
      }
    }
    return items;
  }

  /// A set of this scope, or INSTANCE.SET, or INSTANCE.LABEL.
  Items find_name(const AbaqusSetCard& card, const std::string& written, std::size_t scope) {
    const AbaqusSetKind kind = lists_nodes(card) ? AbaqusSetKind::Nodes : AbaqusSetKind::Elements;
    const std::string name = system::lower_case(written);
    auto found = set_numbers_.find({scope, kind, name});

    const std::size_t dot = name.rfind('.');
    const auto instance = dot == std::string::npos ? instances_.end() : instances_.find(name.substr(0, dot));
    if (found == set_numbers_.end() && instance != instances_.end()) {
      const std::string rest = name.substr(dot + 1);
      if (const auto label = parse_integer(rest)) return find_labels(card, {*label, *label}, instance->second);
      found = set_numbers_.find({instance->second, kind, rest});
    }

    if (found == set_numbers_.end()) {
      missing_.add(written);
      return {};
    }
    AbaqusSet& set = sets_[found->second];
    if (card.title.kind == AbaqusSetKind::Surface) set.serves_a_surface = true;
    deck_.count_entries(set.items.size(), place_);
    return set.items;
  }

  std::size_t side_count(std::size_t cell) const {
    return abaqus_side_count(mesh_.shapes[cell], mesh_.corners(cell).size());
  }

  void add_sides(std::uint32_t cell, int side, Items& items) {
    const bool is_free = side == abaqus_free_sides;
    if (side == abaqus_whole_element || (is_free && has_two_faces_[cell])) {
      items.push_back({cell});
    } else if (is_free) {
      if (is_shared_.empty()) find_shared_sides();
      for (int each = 0; std::cmp_less(each, side_count(cell)); ++each) {
        if (!is_shared_[most_sides * cell + each]) items.push_back({cell, each});
      }
    } else if (side >= 0 && std::cmp_less(side, side_count(cell))) {
      items.push_back({cell, side});
    } else {
      missing_.add("a side that its element lacks");
    }
  }

  void find_shared_sides() {
    is_shared_.resize(most_sides * mesh_.size(), false);
    const auto set_of = [&](std::size_t k) {
      const std::size_t cell = k / most_sides;
      if (has_two_faces_[cell] || k % most_sides >= side_count(cell)) return mesh::PointSet();
      return mesh::PointSet(abaqus_side(mesh_.shapes[cell], mesh_.corners(cell), k % most_sides), k);
    };
    mesh::for_each_group(is_shared_.size(), mesh_.points.size(), set_of, [&](std::span<const mesh::PointSet> equal) {
      for (const mesh::PointSet& side : equal) is_shared_[side.item] = equal.size() > 1;
    });
  }

  /// A name that several scopes have gets its instance's before it.
  void tell_scopes_apart() {
    std::map<std::string, std::set<std::size_t>> scopes_with;
    for (const auto& [key, set] : set_numbers_) scopes_with[std::get<std::string>(key)].insert(std::get<0>(key));

    for (const auto& [key, set] : set_numbers_) {
      const auto& [scope, kind, name] = key;
      if (scope > 0 && scopes_with[name].size() > 1)
        sets_[set].title.name = system::plain_name(scopes_[scope].name) + "." + sets_[set].title.name;
    }
  }

  /// Otherwise nothing would tell several instances apart.
  void add_instance_sets() {
    std::uint32_t cell = scopes_[0].elements.size();
    for (std::size_t scope = 1; scopes_.size() > 2 && scope < scopes_.size(); ++scope) {
      AbaqusSet& set = sets_.emplace_back(AbaqusSet{{.name = scopes_[scope].name, .is_implied = true}});
      while (set.items.size() < scopes_[scope].elements.size()) set.items.push_back({cell++});
    }
  }

  static constexpr std::size_t most_sides = 6;  // of a hexahedron

  const std::vector<AbaqusScope>& scopes_;
  AbaqusDeck& deck_;
  mesh::CellList& mesh_;
  std::map<std::string, std::size_t> instances_;            // to their scopes
  std::vector<AbaqusLabels> node_labels_, element_labels_;  // by scope
  std::vector<bool> has_two_faces_;                         // by cell
  std::vector<bool> is_shared_;                             // by cell and side
  std::map<std::tuple<std::size_t, AbaqusSetKind, std::string>, std::size_t> set_numbers_;
  std::vector<AbaqusSet> sets_;
  AbaqusPlace place_;
  DroppedParts missing_;
};

}  // namespace

std::vector<AbaqusSet> assemble_abaqus(const std::vector<AbaqusScope>& scopes, AbaqusDeck& deck, mesh::CellList& mesh) {
  return AbaqusAssembly(scopes, deck, mesh).run();
}

}  // namespace cleave::io
