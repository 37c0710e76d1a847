/// \file
/// The sections of Gmsh's formats 1, 2, 4.0 and 4.1, and their nodes and elements.
#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/elements/gmsh_data.h"
#include "io/elements/gmsh_entities.h"
#include "io/elements/gmsh_groups.h"
#include "io/elements/gmsh_input.h"
#include "io/elements/node_numbers.h"
#include "io/elements/reading.h"
#include "io/formats.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

const std::map<std::int64_t, mesh::ElementType>& element_types() {
  static const std::map<std::int64_t, mesh::ElementType> all = [] {
    std::map<std::int64_t, mesh::ElementType> types;
    const auto add = [&](mesh::Shape shape, std::size_t corners,
                         std::initializer_list<std::pair<int, std::size_t>> orders) {
      for (const auto& [number, nodes] : orders) types[number] = {shape, corners, nodes};
    };

    // For each shape and its number of corners: Gmsh's numbers for it, each with its number of nodes.
    add(mesh::Shape::Line, 1, {{15, 1}});
    add(mesh::Shape::Line, 2, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}});
    add(mesh::Shape::Polygon, 3, {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}});
    add(mesh::Shape::Polygon, 4,
        {{3, 4}, {16, 8}, {10, 9}, {36, 16}, {37, 25}, {38, 36}, {39, 12}, {40, 16}, {41, 20}});
    add(mesh::Shape::Tetrahedron, 4,
        {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {32, 22}, {33, 28}, {71, 84}, {72, 120}, {137, 16}});
    add(mesh::Shape::Hexahedron, 8, {{5, 8}, {17, 20}, {12, 27}, {92, 64}, {93, 125}, {94, 216}, {99, 32}});
    add(mesh::Shape::Wedge, 6, {{6, 6}, {18, 15}, {13, 18}, {90, 40}, {91, 75}, {106, 126}, {111, 24}});
    add(mesh::Shape::Pyramid, 5, {{7, 5}, {19, 13}, {14, 14}, {118, 30}, {119, 55}, {120, 91}, {125, 21}});
    return types;
  }();
  return all;
}

class GmshReader {
 public:
  explicit GmshReader(GmshInput input) : in_(std::move(input)) {}

  mesh::CellList run() {
    while (!in_.at_end()) {
      const std::string section = excerpt(in_.word());
      if (section[0] != '$') in_.unexpected(section, "a section of Gmsh, such as $Nodes");
      in_.skip_line();
      const bool is_old = section == "$NOD" || section == "$ELM";
      const std::string end = (is_old ? "$END" : "$End") + section.substr(1);
      if (read_section(section)) {
        in_.expect(end);
      } else {
        in_.skip_past(end);
        if (section != "$Comments") dropped_.add(section);
      }
    }

    add_notes();
    const bool has_groups = !groups_.of_elements.empty() || !groups_.names.empty() || entities_.has_groups();
    if (!has_groups) mesh::add_unless_zero(mesh_.cell_data, "tag", std::move(entity_numbers_));
    data_.add_fields(mesh_);
    add_gmsh_groups(std::move(groups_), mesh_);
    data_.restore_corner_data(mesh_);
    return std::move(mesh_);
  }

 private:
  /// Stands for the position of an element that is not in the list.
  static constexpr std::uint32_t left_out = abi::none - 1;

  struct Block {
    std::int64_t dimension, entity, kind;
    std::size_t size;
  };

  bool read_section(const std::string& section) {
    const bool has_blocks = in_.version() >= 4;
    if (section == "$MeshFormat") {
      in_.read_format();
    } else if (section == "$PhysicalNames") {
      read_gmsh_names(in_, groups_);
    } else if (section == "$Entities") {
      entities_.read(in_);
    } else if (section == "$PartitionedEntities") {
      entities_.read_partitioned(in_);
      is_partitioned_ = true;
    } else if (section == "$Nodes" && has_blocks) {
      read_blocks(&GmshReader::read_node_block);
    } else if (section == "$Nodes" || section == "$NOD" || section == "$ParametricNodes") {
      read_nodes(section == "$ParametricNodes");
    } else if (section == "$Elements" && has_blocks) {
      read_blocks(&GmshReader::read_element_block);
    } else if (section == "$Elements" || section == "$ELM") {
      read_elements();
    } else if (section == "$NodeData") {
      data_.read(in_, true, mesh_.points.size(), [&](std::int64_t number) { return nodes_.at(in_, number); });
    } else if (section == "$ElementData") {
      data_.read(in_, false, mesh_.size(), [&](std::int64_t number) { return element_row(number); });
    } else {
      return false;
    }
    return true;
  }

  void add_notes() {
    dropped_.note(mesh_, "sections that are not read");
    if (is_parametric_) mesh_.notes.emplace_back("the nodes' parametric coordinates are left out");
    if (is_partitioned_) mesh_.notes.emplace_back("the partitions are joined, and their numbers are left out");
    note_count(mesh_, "ghost cells, which belong to other partitions, left out", ghosts_);
    note_inner_nodes(mesh_);

    // The nodes of elements that are left out on purpose are no defect.
    mesh_.inner_nodes.insert(mesh_.inner_nodes.end(), spare_nodes_.begin(), spare_nodes_.end());
  }

  std::optional<std::uint32_t> element_row(std::int64_t number) const {
    const std::optional<std::uint32_t> row = elements_.find(number);
    if (!row) in_.fail("there is data for element " + std::to_string(number) + ", which is not given");
    return *row == left_out ? std::nullopt : row;
  }

  const mesh::ElementType& type_of(std::int64_t number) {
    if (latest_type_ == nullptr || latest_type_->first != number) {
      const auto found = element_types().find(number);
      if (found == element_types().end()) in_.fail("element type " + std::to_string(number) + " is not known");
      latest_type_ = &*found;
    }
    return latest_type_->second;
  }

  void read_corners(const mesh::ElementType& type) {
    corners_.resize(type.nodes);
    for (std::uint32_t& node : corners_) node = nodes_.at(in_, in_.read_label());
  }

  /// With the corners that were read last.
  void add_element(std::int64_t number, const mesh::ElementType& type, std::int64_t entity,
                   std::span<const std::int64_t> groups) {
    for (const std::int64_t group : groups) groups_.of_elements.add(mesh_.size(), group);
    if (groups_.of_elements.empty()) entity_numbers_.push_back(static_cast<double>(entity));
    elements_.add(number, mesh_.size());
    mesh_.add(type, corners_);
  }

  void read_nodes(bool is_parametric) {
    const std::size_t total = in_.count("nodes");
    in_.skip_line();
    for (std::size_t k = 0; k < total; ++k) {
      in_.require_more(k, total, "nodes");
      nodes_.add(in_, in_.read_int());
      mesh_.points.push_back(in_.point());
      if (is_parametric) skip_parameters();
    }
  }

  /// In format 2: the dimension and number of the node's entity, and its coordinates on a curve or surface.
  void skip_parameters() {
    is_parametric_ = true;
    const std::int64_t dimension = in_.read_int();
    in_.read_int();
    if (!in_.is_binary()) {
      in_.skip_line();
    } else if (dimension < 3) {
      in_.skip_reals(dimension);
    }
  }

  /// In format 2, a binary file gives the type and the number of tags once for a run of elements.
  void read_elements() {
    const std::size_t total = in_.count("elements");
    in_.skip_line();
    std::int64_t kind = 0;
    std::size_t tags = 0;
    std::size_t left_in_run = 0;

    for (std::size_t k = 0; k < total; ++k, --left_in_run) {
      in_.require_more(k, total, "elements");
      while (in_.is_binary() && left_in_run == 0) {
        kind = in_.read_int();
        left_in_run = in_.read_count("elements");
        tags = in_.read_count("tags");
      }

      const std::int64_t number = in_.read_int();
      if (!in_.is_binary()) {
        kind = in_.read_int();
        tags = in_.version() < 2 ? 2 : in_.read_count("tags");
      }

      // The tags are the physical group, the entity, a count of partitions, and those partitions.
      std::int64_t group = tags > 0 ? in_.read_int() : 0;
      const std::int64_t entity = tags > 1 ? in_.read_int() : 0;
      if (tags > 2) in_.skip_ints(tags - 2);
      if (tags > 3) is_partitioned_ = true;
      if (in_.version() < 2) in_.read_int();  // format 1 gives the number of nodes

      // On an entity of Gmsh's, a sign is an orientation. A negative tag from another format has no such entity.
      if (group < 0 && entity > 0) group = -in_.whole(static_cast<double>(group));

      const mesh::ElementType& type = type_of(kind);
      read_corners(type);
      add_element(number, type, entity, {&group, 1});
    }
  }

  void read_blocks(void (GmshReader::*read_block)(const Block&)) {
    // After the count of blocks comes the total, and in 4.1 the least and greatest numbers.
    const bool is_version_4_0 = in_.version() == 4;
    std::size_t blocks = in_.read_count("blocks");
    for (int skipped = is_version_4_0 ? 1 : 3; skipped > 0; --skipped) in_.read_size();

    for (; blocks > 0; --blocks) {
      Block block{in_.read_int(), in_.read_int(), in_.read_int(), in_.read_count("entries")};
      if (is_version_4_0) std::swap(block.dimension, block.entity);
      (this->*read_block)(block);
    }
  }

  /// Format 4.1 lists a block's numbers before its coordinates, and 4.0 gives each node its own.
  void read_node_block(const Block& block) {
    const bool has_numbers_first = in_.version() > 4;
    for (std::size_t k = 0; has_numbers_first && k < block.size; ++k) nodes_.add(in_, in_.read_label());

    const std::int64_t parameters = block.kind == 0 ? 0 : std::min<std::int64_t>(block.dimension, 3);
    if (parameters > 0) is_parametric_ = true;
    for (std::size_t k = 0; k < block.size; ++k) {
      if (!has_numbers_first) nodes_.add(in_, in_.read_label());
      mesh_.points.push_back(in_.point());
      in_.skip_reals(parameters);
    }
  }

  void read_element_block(const Block& block) {
    const GmshEntity entity = entities_.find(block.dimension, block.entity);
    if (entity.role == GmshEntity::Role::Ghost) ghosts_ += block.size;

    for (std::size_t k = 0; k < block.size; ++k) {
      in_.require_more(k, block.size, "elements");
      const std::int64_t number = in_.read_label();
      const mesh::ElementType& type = type_of(block.kind);
      read_corners(type);

      if (entity.role == GmshEntity::Role::Model) {
        add_element(number, type, entity.number, entity.groups);
      } else {
        elements_.add(number, left_out);
        spare_nodes_.insert(spare_nodes_.end(), corners_.begin(), corners_.end());
      }
    }
  }

  GmshInput in_;
  GmshEntities entities_;
  GmshGroups groups_;
  GmshData data_;
  NodeNumbers nodes_;
  Numbering elements_;
  const std::pair<const std::int64_t, mesh::ElementType>* latest_type_ = nullptr;
  std::vector<std::uint32_t> corners_;
  std::vector<double> entity_numbers_;  // of the elements, until one has a group
  std::vector<std::uint32_t> spare_nodes_;
  DroppedParts dropped_;
  std::size_t ghosts_ = 0;
  bool is_parametric_ = false, is_partitioned_ = false;
  mesh::CellList mesh_;
};

}  // namespace

mesh::CellList read_gmsh(File file) {
  // A binary file has the int 1 in its header.
  const std::size_t header_end = file.bytes.find("$EndMeshFormat");
  if (header_end == std::string::npos || file.bytes.rfind('\0', header_end) == std::string::npos)
    file.bytes = system::decode_text(std::move(file.bytes));
  return GmshReader(GmshInput(file.name, file.bytes)).run();
}

}  // namespace cleave::io
