/// \file
/// Gmsh's formats 1, 2 and 4.1. A cell's `tag` is its first physical group, or its entity if it is in no group.
#include <map>
#include <unordered_map>
#include <utility>

#include "io/formats.h"
#include "io/scanner.h"
#include "io/text_file.h"

namespace cleave::io {
namespace {

struct ElementType {
  std::size_t nodes = 0, corners = 0;  // points and lines have no corners that count
  Shape shape = Shape::Polygon;
};

const std::map<std::int64_t, ElementType>& element_types() {
  static const std::map<std::int64_t, ElementType> all = [] {
    std::map<std::int64_t, ElementType> types;
    const auto add = [&](Shape shape, std::size_t corners, std::initializer_list<std::pair<int, std::size_t>> orders) {
      for (const auto& [number, nodes] : orders) types[number] = {nodes, corners, shape};
    };
    add(Shape::Polygon, 0, {{15, 1}, {1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}});
    add(Shape::Polygon, 3, {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}});
    add(Shape::Polygon, 4, {{3, 4}, {16, 8}, {10, 9}, {36, 16}, {37, 25}, {38, 36}});
    add(Shape::Tetrahedron, 4, {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}});
    add(Shape::Hexahedron, 8, {{5, 8}, {17, 20}, {12, 27}, {92, 64}, {93, 125}});
    add(Shape::Wedge, 6, {{6, 6}, {18, 15}, {13, 18}});
    add(Shape::Pyramid, 5, {{7, 5}, {19, 13}, {14, 14}});
    return types;
  }();
  return all;
}

class GmshReader {
 public:
  explicit GmshReader(Scanner scanner) : in_(std::move(scanner)) {}

  CellList run() {
    while (!in_.at_end()) {
      const std::string section(in_.word());
      if (section[0] != '$') in_.fail("expected a section, such as $Nodes");
      in_.skip_line();
      const bool is_old = section == "$NOD" || section == "$ELM";
      const std::string end = (is_old ? "$END" : "$End") + section.substr(1);
      if (read_section(section)) {
        in_.expect(end);
      } else {
        in_.skip_past(end);
      }
    }
    if (std::ranges::any_of(tags_, [](double tag) { return tag != 0; }))
      mesh_.cell_data.push_back({"tag", ValueType::Int, std::move(tags_)});
    return std::move(mesh_);
  }

 private:
  bool read_section(const std::string& section) {
    if (section == "$MeshFormat") {
      read_format();
    } else if (section == "$Entities") {
      read_entities();
    } else if (section == "$Nodes" || section == "$NOD") {
      version_ >= 4 ? read_blocks(&GmshReader::read_node_block) : read_nodes();
    } else if (section == "$Elements" || section == "$ELM") {
      version_ >= 4 ? read_blocks(&GmshReader::read_element_block) : read_elements();
    } else {
      return false;
    }
    return true;
  }

  std::int64_t small() { return in_.is_binary() ? in_.binary<std::int32_t>() : in_.integer("a whole number"); }
  std::int64_t large() { return in_.is_binary() && wide_ ? in_.binary<std::int64_t>() : small(); }
  std::size_t count(std::string_view items) { return in_.checked_count(large(), items); }
  void skip_reals(std::int64_t count) {
    for (; count > 0; --count) in_.is_binary() ? in_.binary<double>() : in_.number("a number");
  }

  void read_format() {
    version_ = in_.number("the version");
    if (version_ != 4.1 && (version_ < 2 || version_ >= 3))
      in_.fail("Gmsh formats 1, 2 and 4.1 are read; save the mesh as one of these");
    const bool binary = in_.integer("the file type") != 0;
    wide_ = in_.integer("the data size") == 8 && version_ >= 4;
    if (!binary) return;
    in_.skip_line();
    in_.start_binary(in_.binary<std::int32_t>() != 1);
  }

  void read_entities() {
    std::array<std::size_t, 4> counts{};
    for (std::size_t& each : counts) each = count("entities");
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::size_t k = 0; k < counts[dimension]; ++k) {
        const std::int64_t entity = small();
        skip_reals(dimension == 0 ? 3 : 6);
        for (std::size_t groups = count("physical groups"); groups > 0; --groups)
          groups_.try_emplace({dimension, entity}, small());
        for (std::size_t bounds = dimension == 0 ? 0 : count("bounding entities"); bounds > 0; --bounds) small();
      }
    }
  }

  void name_node(std::int64_t tag) {
    if (!nodes_.try_emplace(tag, nodes_.size()).second) in_.fail("node " + std::to_string(tag) + " is given twice");
  }

  const ElementType& type_of(std::int64_t number) const {
    const auto found = element_types().find(number);
    if (found == element_types().end()) in_.fail("element type " + std::to_string(number) + " is not known");
    return found->second;
  }

  void read_corners(const ElementType& type, std::int64_t tag) {
    corners_.clear();
    for (std::size_t k = 0; k < type.nodes; ++k) {
      const std::int64_t node = large();
      const auto found = nodes_.find(node);
      if (found == nodes_.end()) in_.fail("an element uses node " + std::to_string(node) + ", which is not given");
      if (k < type.corners) corners_.push_back(found->second);
    }
    if (corners_.empty()) return;
    mesh_.add(type.shape, corners_);
    tags_.push_back(static_cast<double>(tag));
  }

  void read_nodes() {
    const std::size_t total = in_.count("nodes");
    in_.skip_line();
    for (std::size_t k = 0; k < total; ++k) {
      in_.require_more(k, total, "nodes");
      name_node(small());
      mesh_.points.push_back(in_.point());
    }
  }

  /// In format 2, a binary file gives the type and the number of tags once for a run of elements.
  void read_elements() {
    const std::size_t total = in_.count("elements");
    in_.skip_line();
    std::int64_t type = 0;
    std::size_t tags = 0;
    std::size_t left_in_run = 0;
    for (std::size_t k = 0; k < total; ++k, --left_in_run) {
      in_.require_more(k, total, "elements");
      while (in_.is_binary() && left_in_run == 0) {
        type = small();
        left_in_run = count("elements");
        tags = count("tags");
      }
      small();
      if (!in_.is_binary()) {
        type = small();
        tags = version_ < 2 ? 2 : count("tags");
      }
      std::int64_t tag = 0;
      for (std::size_t t = 0; t < tags; ++t) {
        const std::int64_t value = small();
        if (t < 2 && tag == 0) tag = value;
      }
      if (version_ < 2) small();
      read_corners(type_of(type), tag);
    }
  }

  struct Block {
    std::int64_t dimension, entity, kind;
    std::size_t size;
  };

  void read_blocks(void (GmshReader::*read_block)(const Block&)) {
    std::size_t blocks = count("blocks");
    for (int skipped = 0; skipped < 3; ++skipped) large();
    for (; blocks > 0; --blocks) (this->*read_block)({small(), small(), small(), count("entries")});
  }

  void read_node_block(const Block& block) {
    for (std::size_t k = 0; k < block.size; ++k) name_node(large());
    for (std::size_t k = 0; k < block.size; ++k) {
      mesh_.points.push_back(in_.point());
      if (block.kind != 0) skip_reals(block.dimension);  // parametric coordinates
    }
  }

  void read_element_block(const Block& block) {
    const auto group = groups_.find({block.dimension, block.entity});
    for (std::size_t k = 0; k < block.size; ++k) {
      in_.require_more(k, block.size, "elements");
      large();
      read_corners(type_of(block.kind), group == groups_.end() ? block.entity : group->second);
    }
  }

  Scanner in_;
  double version_ = 1;
  bool wide_ = false;
  std::map<std::pair<std::int64_t, std::int64_t>, std::int64_t> groups_;
  std::unordered_map<std::int64_t, std::uint32_t> nodes_;
  std::vector<std::uint32_t> corners_;
  std::vector<double> tags_;
  CellList mesh_;
};

}  // namespace

CellList read_gmsh(const std::filesystem::path& path, std::string bytes) {
  const bool is_binary = bytes.starts_with("$MeshFormat") && bytes.find('\0') < bytes.find("$EndMeshFormat");
  return GmshReader(Scanner(path, is_binary ? std::move(bytes) : decode_text(std::move(bytes)))).run();
}

}  // namespace cleave::io
