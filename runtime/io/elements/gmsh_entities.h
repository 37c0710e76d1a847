/// \file
/// The points, curves, surfaces and volumes of Gmsh's format 4, through which elements are in physical groups.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "io/elements/gmsh_input.h"

namespace cleave::io {

struct GmshEntity {
  enum class Role : std::uint8_t {
    Model,
    Interface,  // between partitions, and no part of the model
    Ghost,      // copies of another partition's cells
  };

  Role role = Role::Model;
  std::int64_t number = 0;           // in the model, before it was partitioned
  std::vector<std::int64_t> groups;  // without their signs, which are only orientations
};

class GmshEntities {
 public:
  /// The contents of $Entities and of $PartitionedEntities.
  void read(GmshInput& in) { read_lists(in, false); }
  void read_partitioned(GmshInput& in);

  /// One that the file does not list is in no group.
  GmshEntity find(std::int64_t dimension, std::int64_t number) const;
  bool has_groups() const { return has_groups_; }

 private:
  void read_lists(GmshInput& in, bool is_partitioned);
  void read_entity(GmshInput& in, int dimension, bool is_partitioned);

  std::map<std::pair<std::int64_t, std::int64_t>, GmshEntity> entities_;  // by dimension and number
  std::set<std::int64_t> ghosts_;
  bool has_groups_ = false;
};

}  // namespace cleave::io
