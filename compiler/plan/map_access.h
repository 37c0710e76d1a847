/// \file
/// The one place that knows where links, cells and values lie in memory.
#pragma once

#include <string>
#include <vector>

#include "plan/layout.h"
#include "plan/parts.h"

namespace cleave::plan {

class MapAccess {
 public:
  /// Declares the function's first parameter, the context.
  MapAccess(Layout& module_layout, ir::Builder& builder);

  /// Keeps the arrays' addresses in variables from here on. Call it again after darts have been added.
  void pin();
  /// The same after cells have been added.
  void pin_columns();

  // Places.
  ir::Value link(const ir::Value& dart, const ir::Value& dimension) const;
  ir::Value link(const ir::Value& dart, int dimension) const { return link(dart, ir::integer(dimension)); }
  ir::Value marks(const ir::Value& dart) const;
  ir::Value cell(int table, const ir::Value& dart) const;
  ir::Value cell_size(int table, const ir::Value& cell) const;  // until cells are added
  Parts values(int embedding, const ir::Value& dart) const;
  Parts values_of_cell(int embedding, const ir::Value& index) const;
  ir::Value applied() const;
  ir::Value depth_left() const;

  /// Asks the caches for the cell that lies across a dart's facet, which is seldom near it in memory.
  void prefetch_across(const ir::Value& dart) const;

  /// The same for all of a tetrahedron, if it still lies where it was loaded.
  void prefetch_tetrahedron(const ir::Value& dart) const;

  ir::Value slots() const;
  ir::Value cells(int table) const;
  ir::Value column_count(int table) const;
  ir::Value column(int embedding) const;
  ir::Value watchers() const;

  ir::Value handle(const ir::Value& dart) const;
  ir::Value exists(const ir::Value& handle) const;
  /// Fails if the dart has been deleted.
  ir::Value resolve(const ir::Value& handle, const check::Span& span) const;

  ir::Value buffer(std::uint32_t id) const;
  /// A buffer with room for `count` u32.
  ir::Value reserve(const std::string& name, std::uint32_t id, const ir::Value& count) const;
  ir::Value reserve_words(const std::string& name, std::uint32_t id, const ir::Value& count) const;

  /// Calls a routine whose first argument is the context.
  ir::Value routine(const std::string& name, std::vector<ir::Value> arguments = {}) const;
  void fail_if(const ir::Value& condition, const check::Span& span, const std::string& message) const;
  /// Stops the run for having used up its steps or its depth.
  void stop_if(const ir::Value& condition, const check::Span& span) const;
  void spend(const ir::Value& steps) const;
  /// Spends, and stops the run if nothing is left.
  void spend_or_stop(const ir::Value& steps, const check::Span& span) const;

  Layout& layout;
  ir::Builder& code;
  ir::Value context;

 private:
  void load_addresses();
  void load_column_addresses();
  void make_room(std::uint32_t id, const ir::Value& count) const;
  ir::Value buffer_record(std::uint32_t id) const;
  ir::Value steps_left() const;
  ir::Value darts() const;
  ir::Value generation(const ir::Value& dart) const;

  ir::Value links_, marks_;
  std::vector<ir::Value> indices_, sizes_, columns_;
};

}  // namespace cleave::plan
