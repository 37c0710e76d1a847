/// \file
/// Gmsh's formats 1, 2 and 4.1. A cell's `tag` is its first physical group, or its entity if it is in no group.
#include <map>

#include <tuple>
#include <utility>

#include "io/elements/node_numbers.h"
#include "io/file_limits.h"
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
  explicit GmshReader(Scanner scanner) : in_(std::move(scanner)) {}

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
      }
    }

    mesh::add_unless_zero(mesh_.cell_data, "tag", std::move(tags_));
    for (auto& [key, data] : data_) {
      const auto& [on_points, name, components] = key;
      data.resize(components * (on_points ? mesh_.points.size() : mesh_.size()));
      mesh::add_array(on_points ? mesh_.point_data : mesh_.cell_data, name, false, components, std::move(data));
    }
    return std::move(mesh_);
  }

 private:
  bool read_section(const std::string& section) {
    if (section == "$MeshFormat") {
      read_format();
    } else if (section == "$Entities") {
      read_entities();
    } else if (section == "$Nodes" || section == "$NOD") {
      if (version_ >= 4) {
        read_blocks(&GmshReader::read_node_block);
      } else {
        read_nodes();
      }
    } else if (section == "$Elements" || section == "$ELM") {
      if (version_ >= 4) {
        read_blocks(&GmshReader::read_element_block);
      } else {
        read_elements();
      }
    } else if (section == "$NodeData" || section == "$ElementData") {
      read_data(section == "$NodeData");
    } else {
      return false;
    }
    return true;
  }

  /// Gmsh's `int` has four bytes in a binary file, and its `size_t` may have eight.
  std::int64_t read_int() { return in_.is_binary() ? in_.binary<std::int32_t>() : in_.integer("a whole number"); }
  std::int64_t read_size() { return in_.is_binary() && wide_ ? in_.binary<std::int64_t>() : read_int(); }
  std::size_t count(std::string_view items) { return in_.checked_count(read_size(), items); }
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
    in_.start_binary(in_.binary<std::int32_t>() != 1);  // a 1 that reads otherwise has its bytes swapped
  }

  void read_entities() {
    std::array<std::size_t, 4> counts{};
    for (std::size_t& each : counts) each = count("entities");
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::size_t k = 0; k < counts[dimension]; ++k) {
        const std::int64_t entity = read_int();
        skip_reals(dimension == 0 ? 3 : 6);  // a point, or a bounding box
        for (std::size_t groups = count("physical groups"); groups > 0; --groups)
          groups_.try_emplace({dimension, entity}, read_int());
        for (std::size_t bounds = dimension == 0 ? 0 : count("bounding entities"); bounds > 0; --bounds) read_int();
      }
    }
  }

  const mesh::ElementType& type_of(std::int64_t number) const {
    const auto found = element_types().find(number);
    if (found == element_types().end()) in_.fail("element type " + std::to_string(number) + " is not known");
    return found->second;
  }

  void read_corners(std::int64_t number, const mesh::ElementType& type, std::int64_t tag) {
    corners_.resize(type.nodes);
    for (std::uint32_t& node : corners_) node = nodes_.at(in_, read_size());
    elements_.add(number, mesh_.size());
    mesh_.add(type, corners_);
    tags_.push_back(static_cast<double>(tag));
  }

  /// A later time step of one name replaces the earlier. Rows that it leaves out are zero.
  void read_data(bool on_points) {
    // Three lists of tags: strings, of which the first is the name; reals; and ints.
    std::string name;
    for (std::size_t k = 0, strings = in_.count("strings"); k < strings; ++k) {
      if (in_.at_end()) in_.fail("the file ends in the names of some data");
      const std::string_view line = in_.skip_line();
      const std::string_view inside = line.substr(line.find('"') + 1);
      if (k == 0) name = inside.substr(0, inside.find('"'));
    }

    for (std::size_t reals = in_.count("reals"); reals > 0; --reals) in_.number("a time");
    std::vector<std::int64_t> header(in_.count("ints"));
    for (std::int64_t& each : header) each = in_.integer("a whole number");
    if (header.size() < 3 || header[1] < 1 || header[1] > 9)
      in_.fail("data needs a step, from 1 to 9 components, and a count");
    in_.skip_line();

    const std::size_t components = header[1];
    std::vector<double>& values = data_[{on_points, name, components}];
    if (data_.size() > mesh::most_fields) in_.fail("a mesh may have at most 256 fields");
    values.resize(components * (on_points ? mesh_.points.size() : mesh_.size()));

    for (std::size_t rows = in_.checked_count(header[2], "rows of data"); rows > 0; --rows) {
      const std::int64_t number = read_int();
      const std::optional<std::uint32_t> row = on_points ? nodes_.at(in_, number) : elements_.find(number);
      if (!row) in_.fail("there is data for element " + std::to_string(number) + ", which is not given");
      for (std::size_t k = 0; k < components; ++k) values[*row * components + k] = in_.scalar(Scalar::F64);
    }
  }

  void read_nodes() {
    const std::size_t total = in_.count("nodes");
    in_.skip_line();
    for (std::size_t k = 0; k < total; ++k) {
      in_.require_more(k, total, "nodes");
      nodes_.add(in_, read_int());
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
        type = read_int();
        left_in_run = count("elements");
        tags = count("tags");
      }

      const std::int64_t number = read_int();
      if (!in_.is_binary()) {
        type = read_int();
        tags = version_ < 2 ? 2 : count("tags");
      }

      // The first two tags are the physical group and the entity.
      std::int64_t tag = 0;
      for (std::size_t t = 0; t < tags; ++t) {
        const std::int64_t value = read_int();
        if (t < 2 && tag == 0) tag = value;
      }
      if (version_ < 2) read_int();  // format 1 gives the number of nodes
      read_corners(number, type_of(type), tag);
    }
  }

  struct Block {
    std::int64_t dimension, entity, kind;
    std::size_t size;
  };

  void read_blocks(void (GmshReader::*read_block)(const Block&)) {
    std::size_t blocks = count("blocks");
    for (int skipped = 0; skipped < 3; ++skipped) read_size();  // the total, and the least and greatest numbers
    for (; blocks > 0; --blocks) (this->*read_block)({read_int(), read_int(), read_int(), count("entries")});
  }

  void read_node_block(const Block& block) {
    for (std::size_t k = 0; k < block.size; ++k) nodes_.add(in_, read_size());
    for (std::size_t k = 0; k < block.size; ++k) {
      mesh_.points.push_back(in_.point());
      if (block.kind != 0) skip_reals(std::min<std::int64_t>(block.dimension, 3));  // parametric coordinates
    }
  }

  void read_element_block(const Block& block) {
    const auto group = groups_.find({block.dimension, block.entity});
    for (std::size_t k = 0; k < block.size; ++k) {
      in_.require_more(k, block.size, "elements");
      const std::int64_t number = read_size();
      read_corners(number, type_of(block.kind), group == groups_.end() ? block.entity : group->second);
    }
  }

  Scanner in_;
  double version_ = 1;
  bool wide_ = false;
  std::map<std::pair<std::int64_t, std::int64_t>, std::int64_t> groups_;
  NodeNumbers nodes_;
  Numbering elements_;
  std::map<std::tuple<bool, std::string, std::size_t>, std::vector<double>> data_;  // on points, name, components
  std::vector<std::uint32_t> corners_;
  std::vector<double> tags_;
  mesh::CellList mesh_;
};

}  // namespace

mesh::CellList read_gmsh(File file) {
  // A binary file has the int 1 in its header.
  const std::size_t header_end = file.bytes.find("$EndMeshFormat");
  if (header_end == std::string::npos || file.bytes.rfind('\0', header_end) == std::string::npos)
    file.bytes = system::decode_text(std::move(file.bytes));
  return GmshReader(Scanner(file.name, file.bytes)).run();
}

}  // namespace cleave::io
