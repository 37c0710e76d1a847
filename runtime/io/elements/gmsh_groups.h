/// \file
/// From Gmsh's physical groups, which are numbered for each dimension apart, to `tag`, `facet_tag` and `marker`.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "io/elements/gmsh_input.h"
#include "mesh/cell_list.h"
#include "mesh/group_fields.h"

namespace cleave::io {

struct GmshGroups {
  /// For the names of format 2.0, which have none.
  static constexpr std::int64_t any_dimension = -1;

  mesh::GroupColumns of_elements{"tag"};
  std::map<std::pair<std::int64_t, std::int64_t>, std::string> names;  // by dimension and number
  std::size_t unread_names = 0;
};

/// The content of $PhysicalNames.
void read_gmsh_names(GmshInput& in, GmshGroups& groups);

/// Gives the mesh its fields of groups and their names. Elements below the dimension of facets become markers, and
/// leave the list. So do the later copies of a cell that is listed once for each of its groups.
void add_gmsh_groups(GmshGroups groups, mesh::CellList& mesh);

}  // namespace cleave::io
