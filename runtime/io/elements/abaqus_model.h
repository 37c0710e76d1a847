/// \file
/// An Abaqus deck on its way to a list of cells. It is read into scopes, those are assembled into one mesh with its
/// sets, and the sets become groups.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/elements/abaqus_deck.h"
#include "io/elements/abaqus_frames.h"
#include "io/elements/abaqus_types.h"
#include "mesh/cell_list.h"

namespace cleave::io {

// The part of an element that is in a set is a side's number from 0, or one of these.
inline constexpr int abaqus_whole_element = -1;
inline constexpr int abaqus_free_sides = -2;
inline constexpr int abaqus_unknown_side = -3;

enum class AbaqusSetKind : std::uint8_t { Elements, Nodes, Surface };

/// What the deck says of a set besides its members.
struct AbaqusSetTitle {
  AbaqusSetKind kind = AbaqusSetKind::Elements;
  std::string name;
  bool is_implied = false;   // by a parameter of *NODE or *ELEMENT, or by an instance
  bool is_internal = false;  // Abaqus/CAE made it for its own use

  // From the comment that write_abaqus puts before a set.
  std::int64_t group = 0;
  std::string group_name;
};

/// One keyword that adds to a set.
struct AbaqusSetCard {
  /// Labels from `first` to `last`, or else the name of a set or INSTANCE.LABEL.
  struct Member {
    std::int64_t first = 0, last = 0, step = 1;
    std::string name;
    int side = abaqus_whole_element;
  };

  AbaqusSetTitle title;
  AbaqusPlace place;
  std::string instance;         // whose labels these are, if not the scope's own
  bool is_generated = false;    // then not every label need exist
  bool names_elements = false;  // in a set of nodes: those of some elements are meant
  std::vector<Member> members;
};

/// A part, an instance of one, or all that is outside both. Each has its own labels and names.
struct AbaqusScope {
  struct Node {
    std::int64_t label;
    Vec3 point;
    AbaqusPlace place;
  };
  struct Element {
    std::int64_t label;
    AbaqusType type;
    std::size_t end;  // of its nodes in element_nodes; its corners come first
    AbaqusPlace place;
  };

  std::string name;
  std::optional<AbaqusFrame> placement;
  std::vector<Node> nodes;
  std::vector<Element> elements;
  std::vector<std::int64_t> element_nodes;
  std::vector<AbaqusSetCard> cards;
};

struct AbaqusSet {
  struct Item {
    std::uint32_t index;  // of a point or a cell
    int side = abaqus_whole_element;
  };

  AbaqusSetTitle title;
  bool serves_a_surface = false;
  std::vector<Item> items;
};

/// Adds the scopes' nodes and elements to the mesh. The first scope is that outside all instances. Returns the sets in
/// the order of their definitions, under names that tell the scopes apart.
std::vector<AbaqusSet> assemble_abaqus(const std::vector<AbaqusScope>& scopes, AbaqusDeck& deck, mesh::CellList& mesh);

/// Gives the mesh its fields of groups, its tagged facets and their names.
void add_abaqus_groups(std::vector<AbaqusSet> sets, mesh::CellList& mesh);

}  // namespace cleave::io
