/// \file
/// The one place that knows where links, cells and values lie in memory. The structs are those of cleave/abi.h.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plan/layout.h"
#include "plan/parts.h"

namespace cleave::plan {

/// "file:line:column" as a string of the IR, for the messages of routines.
Value source_location(const check::Span& span);

/// One generated function's view of the map and of the run. Darts are indices, unless they are called handles.
class MapAccess {
 public:
  /// Declares the function's first parameter, the context.
  MapAccess(Layout& module_layout, ir::Builder& builder);

  // At first, every access fetches its array's address from the context. That stays right when the arrays move, but
  // is slow, since any store might have changed the address.

  /// Keeps all the addresses in variables from here on. Call it again after darts have been added.
  void pin_addresses();
  /// The same for the columns of values alone. Call it after cells have been added.
  void pin_column_addresses();

  // Places in the map, which can be read or assigned to.

  /// The dart's neighbour in a dimension, which is the dart itself if it is free there.
  Value link(const Value& dart, const Value& dimension) const;
  Value link(const Value& dart, int dimension) const { return link(dart, ir::integer(dimension)); }
  /// A byte of abi::mark_* bits.
  Value marks(const Value& dart) const;
  /// The number of the dart's cell in one of the layout's tables.
  Value cell(int table, const Value& dart) const;
  /// How many darts a cell has. A pinned address of this is good only until cells are added.
  Value cell_size(int table, const Value& cell) const;
  Parts values_at_dart(int embedding, const Value& dart) const;
  Parts values_of_cell(int embedding, const Value& cell) const;

  // The map as a whole.

  /// The length of the arrays of darts, dead darts included.
  Value dart_slots() const;
  /// The abi::Cells* of a table.
  Value table_record(int table) const;
  /// How many embeddings the map has on a table, with those that the module never declared.
  Value column_count(int table) const;
  /// How many of those are on corners, and linear within each cell.
  Value linear_count(int table) const;
  /// The abi::Values* of an embedding.
  Value column_record(int embedding) const;

  // Hints to the processor's caches.

  /// Fetches the dart across a dart's facet, which is seldom near it in memory.
  void prefetch_across_facet(const Value& dart) const;
  /// Fetches all the darts of a dart's tetrahedron, if that still lies where it was loaded.
  void prefetch_tetrahedron(const Value& dart) const;

  // Handles.

  Value handle_of(const Value& dart) const;
  /// False if the dart has been deleted, or if the handle is that of a rule that did not apply.
  Value is_alive(const Value& handle) const;
  /// The dart's index. The run fails unless it is alive.
  Value resolve(const Value& handle, const check::Span& span) const;

  // Buffers. One that grows loses its content, and moves.

  /// Where a buffer now lies, as u32*.
  Value buffer(std::uint32_t id) const;
  /// How many u32 it has room for: none until it is first reserved.
  Value buffer_capacity(std::uint32_t id) const;
  /// Gives a buffer room for `count` u32, and returns a variable that points to them.
  Value reserve(const std::string& name, std::uint32_t id, const Value& count) const;
  /// The same for `count` abi::Word.
  Value reserve_words(const std::string& name, std::uint32_t id, const Value& count) const;

  // The run.

  /// The place that counts applications of rules.
  Value applied_count() const;
  /// The place that says how much deeper scripts may call each other.
  Value depth_left() const;
  /// How many work lists are watching for new cells.
  Value watcher_count() const;

  /// A call, not yet emitted, of a routine whose first parameter is the context.
  Value call_runtime(const std::string& routine, std::vector<Value> arguments = {}) const;
  /// Stops the run with a message for the user.
  void fail_if(const Value& condition, const check::Span& span, const std::string& message) const;
  /// Stops the run for having used up its steps or its depth.
  void stop_at_limit_if(const Value& condition, const check::Span& span) const;
  /// Charges steps (see step_costs.h) without looking at what is left.
  void spend_steps(const Value& steps) const;
  /// Charges steps, and stops the run if it has overspent.
  void spend_steps_or_stop(std::int64_t steps, const check::Span& span) const;

  Layout& layout;
  ir::Builder& code;
  Value context;

 private:
  /// The arrays of an abi::Cells.
  struct TableArrays {
    Value cell_of_dart;
    Value size_of_cell;
  };

  void read_addresses_from_context();
  void read_column_addresses_from_context();

  Value darts_record() const;
  Value buffer_record(std::uint32_t id) const;
  Value generation(const Value& dart) const;
  Value steps_left() const;
  void grow_buffer_to(std::uint32_t id, const Value& count) const;

  // The addresses of the arrays: fields of the context's records, or variables once they are pinned.
  Value links_;
  Value marks_;
  std::vector<TableArrays> tables_;
  std::vector<Value> columns_;
};

}  // namespace cleave::plan
