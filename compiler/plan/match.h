/// \file
/// The darts of one application: the code that finds them, and loops over them.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "plan/expressions.h"
#include "plan/hook_orbit.h"

namespace cleave::plan {

/// Some positions of the hook's orbit: those that a set of its dimensions connects.
struct Piece {
  std::uint32_t slots;
  ir::Value number, first, size;
  std::function<void(const ir::BodyOf&)> for_each;
};

struct DartList {
  ir::Value darts, count;
};

/// The hook's orbit has n darts, at positions 0 to n - 1, and so has every node. Where the orbit's shape is fixed, as
/// when nodes are single darts, darts are variables and loops are unrolled. Whatever returns something must be called
/// outside any loop or branch.
class Match {
 public:
  /// Emits the code that matches the left side, and leaves the function if it does not fit.
  Match(const MapAccess& map, const check::Rule& rule, const ir::Value& mode, const std::vector<ir::Value>& hooks,
        std::optional<FixedOrbit> fixed);

  /// In a sweep, keeps a pattern of cells from being tried again with its vertices named in another order.
  void mark_symmetric_hooks(const ir::Value& mode) const;

  /// Emits the allocation of the created nodes.
  void create();
  /// Whether created darts take the slots of deleted ones, which then cannot be read once links are being written.
  bool recycles() const { return recycled_ > 0; }
  /// Emits the deletion of the other deleted nodes.
  void discard();

  ir::Value size() const { return size_; }
  ir::Value dart(int node, const ir::Value& position) const;
  /// The dart that a side's links put next to this one.
  ir::Value neighbour(const check::Links& links, int node, int dimension, const ir::Value& position) const;
  /// Lets expressions see a side at a piece's first position.
  void show(Evaluator& evaluator, const Piece& piece, check::Side side = &check::Node::left) const;
  Piece whole() const;

  void for_each(const ir::BodyOf& body) const;
  /// `slots` has a bit for each position of the hook's list.
  void for_each_piece(std::uint32_t slots, const std::function<void(const Piece&)>& body);

  /// Room for n darts of each of several nodes.
  ir::Value scratch(const std::string& name, std::int64_t nodes);
  /// Room for n values.
  ir::Value value_scratch(const std::string& name, std::int64_t words);
  DartList list(const std::string& name, const std::vector<int>& nodes);

  void refuse_if(const ir::Value& condition) const;

 private:
  struct Partition {
    ir::Value order, starts, count;
  };

  ir::Value next(const ir::Value& position, int slot) const;
  void for_each_fixed_piece(std::uint32_t slots, const std::function<void(const Piece&)>& body) const;

  void place_hook(int node, const ir::Value& start);
  void place_and_compare(const std::vector<ir::Value>& hooks, const ir::Value& mode);
  void check_entry(const ir::Value& dart, const ir::Value& mode) const;
  void check_commuting() const;
  void check_vertices() const;
  void mark(const ir::Value& dart, std::uint8_t bit) const;
  void check_marks(const ir::Value& mode);
  const Partition& partition(std::uint32_t slots);

  const MapAccess& map_;
  ir::Builder& code_;
  const check::Rule& rule_;
  ir::Value size_ = ir::integer(1);
  std::optional<FixedOrbit> fixed_;
  HookOrbit hook_;
  ir::Value frame_, values_, created_;
  std::shared_ptr<ir::Node> frame_size_, value_size_;  // for each position
  std::vector<std::vector<ir::Value>> nodes_;          // a node's darts if the shape is fixed, or else its one array
  std::vector<int> created_order_;
  std::int64_t created_count_ = 0, recycled_ = 0;
  std::map<std::uint32_t, Partition> partitions_;
};

/// The nodes for which a test holds.
std::vector<int> nodes_where(const check::Rule& rule, const std::function<bool(const check::Node&)>& test);

}  // namespace cleave::plan
