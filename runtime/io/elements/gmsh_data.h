/// \file
/// Gmsh's $NodeData and $ElementData.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "io/elements/gmsh_input.h"
#include "io/elements/reading.h"

namespace cleave::io {

class GmshData {
 public:
  /// The row of a node's or an element's number. Nothing for an element that is left out.
  using RowOf = std::function<std::optional<std::uint32_t>(std::int64_t)>;

  /// The content of one section, with `rows` nodes or elements so far. A later time step of one name replaces the
  /// earlier. Rows that no section gives are zero.
  void read(GmshInput& in, bool on_points, std::size_t rows, const RowOf& row_of);

  /// Once all nodes and elements are read.
  void add_fields(mesh::CellList& mesh);
  /// Once the cells are final, moves to their corners the node data that was written from there.
  void restore_corner_data(mesh::CellList& mesh) const;

 private:
  struct View {
    std::vector<double> values;
    std::int64_t step = 0;
    bool is_vec2 = false, is_on_corners = false;
  };

  std::map<std::tuple<bool, std::string, std::size_t>, View> views_;  // by: on points, name, components
  DroppedParts replaced_;
};

}  // namespace cleave::io
