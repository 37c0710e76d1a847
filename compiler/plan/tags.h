/// \file
/// The code that gives a facet's tags to its pieces alone, as check/pieces.h has worked out.
#pragma once

#include <vector>

#include "plan/table_change.h"

namespace cleave::plan {

/// Corrects the tags that the new cells of a region have inherited. Emits nothing for a table that holds no facets.
class NewTags {
 public:
  NewTags(const TableChange& change, const check::Fate& fate);
  void pass(const Value& cell, const Piece& piece) const;

 private:
  const TableChange& change_;
  bool is_needed_ = false;
  std::vector<int> wholes_;
};

/// The same for the facets that are new although they have kept darts, and so take over old cells.
class RelaidTags {
 public:
  /// Emits the code that puts their tags aside, in spare cells. It must come before old cells change.
  explicit RelaidTags(const TableChange& change);
  /// Once the cells are settled.
  void pass() const;

 private:
  struct Relaid {
    const check::Fate* fate = nullptr;
    Value holder;  // null if it gets no tags
  };

  const TableChange& change_;
  std::vector<Relaid> facets_;
};

}  // namespace cleave::plan
