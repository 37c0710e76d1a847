/// \file
/// The keywords of an Abaqus deck that define its mesh and its sets.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "io/elements/abaqus_model.h"
#include "io/elements/reading.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// From `** Cleave: SET is group 7 "its name"`, unless the set has been renamed since.
void read_abaqus_group_comment(std::string_view comment, AbaqusSetTitle& title) {
  const std::string start = "** Cleave: " + title.name + " is group ";
  if (!comment.starts_with(start)) return;

  comment.remove_prefix(start.size());
  const std::string_view number = comment.substr(0, comment.find(' '));
  const std::string_view quoted = trimmed(comment.substr(number.size()));
  title.group = parse_integer(number).value_or(0);
  if (quoted.size() >= 2) title.group_name = quoted.substr(1, quoted.size() - 2);
}

class AbaqusReader {
 public:
  explicit AbaqusReader(File file) : name_(file.name), deck_(std::move(file)) {}

  mesh::CellList run() {
    std::size_t leading_lines = 0;
    while (deck_.next_data()) ++leading_lines;
    while (const std::optional<AbaqusKeyword> keyword = deck_.next_keyword()) {
      if (!read_structure(*keyword) && !read_content(*keyword)) dropped_.add(keyword->written);
    }
    place_parts();

    std::vector<AbaqusSet> sets = assemble_abaqus(scopes_, deck_, mesh_);
    if (mesh_.size() == 0 && !unknown_.empty())
      throw InputError(name_ + ": it has only elements of types that are not read: " + unknown_.summary());
    if (mesh_.size() == 0) throw InputError(name_ + ": it has no *ELEMENT with data, as a mesh of Abaqus would");
    add_abaqus_groups(std::move(sets), mesh_);

    note_count(mesh_, "lines before the first keyword, left out", leading_lines);
    note_count(mesh_, "normals of nodes, left out", normals_);
    unknown_.note(mesh_, "blocks of elements whose types are not read");
    dropped_.note(mesh_, "only the mesh and its sets are read; other keywords, left out");
    return std::move(mesh_);
  }

 private:
  bool read_structure(const AbaqusKeyword& keyword) {
    const std::string& name = keyword.name;
    if (name == "part") {
      const auto [entry, is_new] = part_numbers_.try_emplace(system::lower_case(keyword.value("name")), parts_.size());
      if (!is_new) deck_.fail("part '" + excerpt(keyword.value("name")) + "' is given twice");
      enter(parts_.emplace_back(AbaqusScope{.name = keyword.value("name")}));
    } else if (name == "instance") {
      read_instance(keyword);
    } else if (name == "endpart" || name == "endinstance") {
      enter(scopes_[0]);
    } else if (name == "system") {
      system_ = read_abaqus_system(deck_);
    } else {
      return name == "heading" || name == "assembly" || name == "endassembly" || name == "end";
    }
    return true;
  }

  bool read_content(const AbaqusKeyword& keyword) {
    static const std::set<std::string> generators{"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"};
    const std::string& name = keyword.name;
    if (generators.contains(name))
      deck_.fail(excerpt(keyword.written) + " is not read, and the mesh would be wrong without it; list it in full");

    if (name == "node") {
      read_nodes(keyword);
    } else if (name == "element") {
      read_elements(keyword);
    } else if (name == "nset" || name == "elset") {
      read_set(keyword);
    } else {
      return name == "surface" && read_surface(keyword);
    }
    return true;
  }

  void enter(AbaqusScope& scope) {
    scope_ = &scope;
    system_.reset();
  }

  std::string required(const AbaqusKeyword& keyword, std::string_view parameter) const {
    std::string value = keyword.value(parameter);
    if (value.empty()) deck_.fail(fmt::format("{} needs the parameter '{}'", excerpt(keyword.written), parameter));
    return value;
  }

  void read_instance(const AbaqusKeyword& keyword) {
    const auto found = part_numbers_.find(system::lower_case(required(keyword, "part")));
    if (found == part_numbers_.end()) deck_.fail("part '" + excerpt(keyword.value("part")) + "' is not given");
    used_parts_.insert(found->second);

    const AbaqusScope& part = parts_[found->second];
    count_copy(part);
    enter(scopes_.emplace_back(part));
    scope_->name = required(keyword, "name");
    if (!instance_names_.insert(system::lower_case(scope_->name)).second)
      deck_.fail("instance '" + excerpt(scope_->name) + "' is given twice");
    scope_->placement = read_abaqus_placement(deck_);
  }

  void count_copy(const AbaqusScope& part) {
    constexpr std::size_t characters_in_entry = 16;
    std::size_t entries = part.nodes.size() + part.element_nodes.size();
    for (const AbaqusSetCard& card : part.cards) {
      std::size_t characters =
          sizeof card + card.title.name.size() + card.title.group_name.size() + card.instance.size();
      for (const AbaqusSetCard::Member& member : card.members) characters += member.name.size();
      entries += card.members.size() + characters / characters_in_entry;
    }
    deck_.count_entries(entries, deck_.place());
  }

  /// Some programs write parts and no assembly.
  void place_parts() {
    const bool has_instances = scopes_.size() > 1;
    DroppedParts unused;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (!has_instances) {
        scopes_.push_back(std::move(parts_[part]));
      } else if (!used_parts_.contains(part)) {
        unused.add(parts_[part].name);
      }
    }
    unused.note(mesh_, "parts without an instance, left out");
  }

  AbaqusSetCard new_card(AbaqusSetKind kind, const std::string& name, const AbaqusKeyword& keyword) const {
    AbaqusSetCard card{.title = {.kind = kind, .name = name, .is_internal = keyword.has("internal")},
                       .place = deck_.place(),
                       .instance = keyword.value("instance")};
    read_abaqus_group_comment(keyword.comment, card.title);
    return card;
  }

  /// Labels in a row make one member.
  static void add_label(AbaqusSetCard& card, std::int64_t label, int side = abaqus_whole_element) {
    AbaqusSetCard::Member* last = card.members.empty() ? nullptr : &card.members.back();
    if (last != nullptr && last->name.empty() && last->side == side && last->last < label && last->last + 1 == label) {
      last->last = label;
    } else {
      card.members.push_back({.first = label, .last = label, .side = side});
    }
  }

  static void add_member(AbaqusSetCard& card, std::string_view field, int side = abaqus_whole_element) {
    if (const std::optional<std::int64_t> label = parse_integer(field)) {
      add_label(card, *label, side);
    } else if (std::string name = abaqus_unquoted(field); !name.empty()) {
      card.members.push_back({.name = std::move(name), .side = side});
    }
  }

  void add_implied(AbaqusSetCard card) {
    card.title.is_implied = true;
    if (!card.title.name.empty()) scope_->cards.push_back(std::move(card));
  }

  void read_nodes(const AbaqusKeyword& keyword) {
    const std::string axes = system::lower_case(keyword.value("system"));
    if (!axes.empty() && axes != "r" && axes != "c") deck_.fail("nodes are read in SYSTEM=R and SYSTEM=C alone");

    AbaqusSetCard card = new_card(AbaqusSetKind::Nodes, keyword.value("nset"), keyword);
    while (deck_.next_data()) {
      if (deck_.fields().empty()) continue;
      const std::int64_t label = deck_.integer(0, "a node's number, and a comma");
      const Vec3 point = axes == "c" ? from_cylindrical(deck_.point(1)) : deck_.point(1);
      if (deck_.fields().size() > 4) ++normals_;

      deck_.count_entries(1, deck_.place());
      scope_->nodes.push_back({label, system_ ? system_->to_global(point) : point, deck_.place()});
      add_label(card, label);
    }
    add_implied(std::move(card));
  }

  void read_elements(const AbaqusKeyword& keyword) {
    const std::optional<AbaqusType> type = find_abaqus_type(required(keyword, "type"));
    if (!type) {
      unknown_.add(keyword.value("type"));
      return;
    }

    AbaqusSetCard card = new_card(AbaqusSetKind::Elements, keyword.value("elset"), keyword);
    while (deck_.next_data()) {
      if (deck_.fields().empty()) continue;
      const AbaqusPlace place = deck_.place();
      const std::int64_t label = deck_.integer(0, "an element's number, and a comma");
      read_element_nodes(*type, label);
      scope_->elements.push_back({label, *type, scope_->element_nodes.size(), place});
      add_label(card, label);
    }
    add_implied(std::move(card));
  }

  /// A line that is continued should end in a comma. Not every program writes it, and some end every line so.
  void read_element_nodes(const AbaqusType& type, std::int64_t label) {
    std::vector<std::int64_t>& nodes = scope_->element_nodes;
    const std::size_t start = nodes.size();
    for (std::size_t field = 1;; field = 0) {
      for (; field < deck_.fields().size(); ++field)
        nodes.push_back(deck_.fields()[field].empty() ? 0 : deck_.integer(field, "a node's number"));

      const std::size_t count = nodes.size() - start;
      const bool may_continue = deck_.ends_in_comma() || count >= type.element.corners;
      if (count < type.element.nodes && may_continue && deck_.next_data()) continue;
      if (count == type.element.nodes || (count > type.element.nodes && type.has_varying_nodes)) break;
      deck_.fail(fmt::format("element {} has {} nodes, and its type has {}", label, count, type.element.nodes));
    }

    deck_.count_entries(nodes.size() - start, deck_.place());
    if (type.element.shape == mesh::Shape::Line) std::swap(nodes[start + 1], nodes[start + type.element.nodes - 1]);
  }

  void read_set(const AbaqusKeyword& keyword) {
    const AbaqusSetKind kind = keyword.name == "nset" ? AbaqusSetKind::Nodes : AbaqusSetKind::Elements;
    AbaqusSetCard card = new_card(kind, required(keyword, keyword.name), keyword);
    card.is_generated = keyword.has("generate");
    card.names_elements = kind == AbaqusSetKind::Nodes && keyword.has("elset");
    if (card.names_elements) card.members.push_back({.name = required(keyword, "elset")});

    while (deck_.next_data()) {
      if (!card.is_generated) {
        for (const std::string_view field : deck_.fields()) add_member(card, field);
      } else if (!deck_.fields().empty()) {
        const std::int64_t first = deck_.integer(0, "the first number");
        const std::int64_t last = deck_.integer(1, "the last number");
        const std::int64_t step = deck_.fields().size() > 2 ? deck_.integer(2, "a step") : 1;
        if (first < 0 || last < first || step < 0) deck_.fail("GENERATE takes a first, a later last and a step");
        card.members.push_back({first, last, std::max<std::int64_t>(step, 1)});
      }
    }
    scope_->cards.push_back(std::move(card));
  }

  static int side_of(std::string_view field) {
    const std::string word = system::lower_case(field);
    if (word.empty()) return abaqus_free_sides;
    if (word == "spos" || word == "sneg" || word == "sp" || word == "sn") return abaqus_whole_element;
    if (word.size() == 2 && (word[0] == 's' || word[0] == 'e') && word[1] >= '1' && word[1] <= '9')
      return word[1] - '1';
    return abaqus_unknown_side;
  }

  /// False for one that is not made of elements or nodes.
  bool read_surface(const AbaqusKeyword& keyword) {
    const std::string type = system::lower_case(keyword.value("type"));
    const bool has_nodes = type == "node";
    const bool has_elements = type.empty() || type == "element";
    if (keyword.has("combine") || keyword.has("crop") || (!has_nodes && !has_elements)) return false;

    const AbaqusSetKind kind = has_nodes ? AbaqusSetKind::Nodes : AbaqusSetKind::Surface;
    AbaqusSetCard card = new_card(kind, required(keyword, "name"), keyword);
    while (deck_.next_data()) {
      const std::vector<std::string_view>& fields = deck_.fields();
      if (fields.empty()) continue;
      add_member(card, fields[0], has_nodes ? abaqus_whole_element : side_of(fields.size() > 1 ? fields[1] : ""));
    }
    scope_->cards.push_back(std::move(card));
    return true;
  }

  std::string name_;
  AbaqusDeck deck_;
  std::vector<AbaqusScope> parts_;
  std::vector<AbaqusScope> scopes_ = std::vector<AbaqusScope>(1);
  AbaqusScope* scope_ = scopes_.data();  // set again whenever either list grows
  std::map<std::string, std::size_t> part_numbers_;
  std::set<std::size_t> used_parts_;
  std::set<std::string> instance_names_;
  std::optional<AbaqusFrame> system_;
  DroppedParts dropped_, unknown_;
  std::size_t normals_ = 0;
  mesh::CellList mesh_;
};

}  // namespace

mesh::CellList read_abaqus(File file) { return AbaqusReader(std::move(file)).run(); }

}  // namespace cleave::io
