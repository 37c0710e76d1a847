/// \file
/// The darts of one application. Each node of a rule stands for one dart at each position of the hook's orbit.
/// find_match.h emits the code that finds those of the left side, and rewrite.h the code that creates the others.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plan/expressions.h"
#include "plan/positions.h"

namespace cleave::plan {

// Some of a rule's nodes, in order.
std::vector<int> left_nodes(const check::Rule& rule);
std::vector<int> right_nodes(const check::Rule& rule);
std::vector<int> created_nodes(const check::Rule& rule);
std::vector<int> deleted_nodes(const check::Rule& rule);

/// An array of darts in the generated code.
struct DartList {
  Value darts;
  Value count;
};

/// Knows where the generated code keeps each node's darts: in variables if the positions are unrolled, and else in
/// arrays. Methods that make an array must be called where those of Positions may be.
class Match {
 public:
  /// These start with the darts of the first hook alone, if there is one.
  Match(MapAccess& map_access, const check::Rule& matched_rule, const FixedOrbit& hook_orbit);
  Match(MapAccess& map_access, const check::Rule& matched_rule, const WalkedOrbit& hook_orbit);

  /// Makes room for the darts of another node of the left side.
  void reserve_node(int node);
  /// Records one of them. Unrolled positions must come in order.
  void place(int node, const Value& position, const Value& found);
  /// Makes room for the darts of all created nodes. Returns the one array that holds them, for the caller to fill.
  Value reserve_created_nodes();

  Value dart(int node, const Value& position) const;
  /// The dart that a side of the rule puts across one link of a node's dart. `links` are the node's on that side,
  /// and must mention the dimension.
  Value neighbour(const check::Links& links, int node, int dimension, const Value& position) const;
  /// Copies all darts of some nodes into a new array, node after node.
  DartList list_darts(const std::string& name, const std::vector<int>& nodes);

  /// Lets expressions see the nodes of one side, as their darts at a piece's first position.
  void bind_nodes(ExpressionEmitter& expressions, const Piece& piece, check::Side side = &check::Node::left) const;

  /// Leaves the rule's function, saying that the rule did not apply.
  void refuse() const;
  void refuse_if(const Value& condition) const;

  MapAccess& map;
  const check::Rule& rule;
  Positions positions;

 private:
  /// The dart at position i is variables[i], or else array[i * stride + offset].
  struct NodeDarts {
    std::vector<Value> variables;
    Value array;
    std::int64_t stride = 1;
    std::int64_t offset = 0;
  };

  ListedOrbit hook_darts_in(const Piece& piece, const Value& member) const;

  std::vector<NodeDarts> nodes_;
};

}  // namespace cleave::plan
