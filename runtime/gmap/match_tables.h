/// \file
/// The matches of a module's interactions, as flat rows of indices that are repaired around each rewrite.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "gmap/manifest.h"

namespace cleave::gmap_internal {

class Session;

/// Rows lie in parts. No two parts set the same cell, except for the last, the seam, which runs after the others. So
/// each cell gets its sums in one order on any number of threads.
class MatchTable {
 public:
  MatchTable(Session& session, const DeclaredInteraction& declared) : session_(session), declared_(declared) {}

  bool is_built() const { return !parts_.empty(); }
  void build();
  /// Makes the rows of one orbit right. `lowest` is its first dart.
  void revise(std::span<const std::uint32_t> darts, std::uint32_t lowest);
  void remove(std::uint32_t hook);

  std::size_t stride() const { return declared_.tables.size() + 1; }
  const std::vector<std::vector<std::uint32_t>>& parts() const { return parts_; }

 private:
  struct Place {
    std::uint32_t part = 0, row = abi::none;
  };

  bool match(std::uint32_t hook);
  std::uint8_t& owner(std::uint32_t column);
  std::uint32_t claim(std::uint32_t part);
  void store(std::uint32_t part);

  Session& session_;
  const DeclaredInteraction& declared_;
  std::vector<std::vector<std::uint32_t>> parts_;
  std::vector<Place> places_;                      // by hook
  std::vector<std::vector<std::uint8_t>> owners_;  // by cell table and cell: the one part that may set it
  std::vector<abi::Word> row_;                     // the latest match
};

class MatchTables {
 public:
  explicit MatchTables(Session& session) : session_(session) {}

  /// Forgets all rows.
  void reset();
  /// Notes darts that a rule is about to change, or has made.
  void touch(std::span<const std::uint32_t> darts);
  /// Returns the number of applications.
  std::int64_t sweep(std::size_t table, std::span<const abi::Word> arguments);

  const MatchTable& operator[](std::size_t table) const { return tables_[table]; }

 private:
  void repair();
  void start_search();
  void add_orbit(std::uint32_t dart, Orbit type, std::vector<std::uint32_t>& found);
  std::vector<std::uint32_t> changed_darts();

  Session& session_;
  std::vector<MatchTable> tables_;
  bool any_built_ = false;
  std::vector<std::uint32_t> touched_;
  std::vector<std::uint64_t> seen_in_;  // for each dart, the last search that met it
  std::uint64_t search_ = 0;
  std::vector<abi::Word> words_;
};

}  // namespace cleave::gmap_internal
