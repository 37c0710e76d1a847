/// \file
/// What the functions of one compiled module agree on: its tables of cells, its buffers, and their own names.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "check/model.h"

namespace cleave::plan {

/// The highest dimension of any map, and so of any link.
inline constexpr int highest_dimension = 3;

/// The work arrays that the runtime keeps for a module, by number. Rules never nest, so they all share these.
enum SharedBuffer : std::uint32_t {
  HookDarts,      // the darts of the hook's orbit
  HookLinks,      // how these are linked, by position
  ScratchDarts,   // the darts of the other nodes, and lists of darts or cells
  ScratchWords,   // values that wait to be stored, or that a postcondition needs
  SweepDarts,     // the hooks at which a sweep has found the guards to hold
  DirtyDarts,     // the darts that a change has reached, for derived embeddings
  DartsToDerive,  // one dart of each cell whose derived value must be computed
  SharedBufferCount,
};

/// How a rule's function is called. This is its second parameter.
enum Mode : std::uint32_t {
  Apply,    // a single application
  Probe,    // by a sweep, only to learn whether the left side matches and the guards hold
  InSweep,  // by a sweep, to apply unless the match holds a dart that this sweep has rewritten
};

struct Layout {
  const check::Module& module;
  /// The orbit types whose cells are numbered. Such a table gives each dart its cell, and an embedding is a column of
  /// values by cell. Every rule keeps every table up to date.
  std::vector<Orbit> tables;
  std::uint32_t buffer_count = SharedBufferCount;
  bool has_watchers = false;      // some script watches for new cells, so rules must announce them
  bool has_interactions = false;  // their matches are kept, so rules must name the darts that they touch

  /// A buffer for one search in an expression. Searches can nest, so they cannot share.
  std::uint32_t new_buffer() { return buffer_count++; }

  std::optional<int> table_of(Orbit orbit) const;
  int table_of_embedding(int embedding) const;
  /// The embedding that places vertices in space, if the module has it.
  std::optional<int> position_embedding() const;

  // The names of generated functions. A new prefix must also be reserved in builder.cpp.
  std::string rule_name(int rule) const;
  std::string sweep_name(int rule) const;
  std::string match_name(int rule) const;
  std::string rows_name(int rule) const;
  std::string script_name(int script) const;
  std::string derive_name(int embedding) const;
};

}  // namespace cleave::plan
