/// \file
/// An Abaqus deck of nodes, elements and sets, without parts.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/byte_buffer.h"
#include "io/elements/abaqus_sides.h"
#include "io/formats.h"
#include "mesh/group_fields.h"
#include "mesh/point_sets.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

// Limits of Abaqus's input syntax.
constexpr std::size_t abaqus_longest_number = 20;  // characters
constexpr std::size_t abaqus_longest_name = 80;    // characters
constexpr std::size_t abaqus_labels_in_line = 16;

/// The groups of one base field. A reader ranks an item's groups as their sets come, so this finds such an order.
class AbaqusWrittenSets {
 public:
  /// An item's groups must come in a row, by rank.
  void add(std::uint32_t item, std::int64_t group) {
    if (group == 0) return;
    std::vector<std::uint32_t>& own = members[group];
    if (!own.empty() && own.back() == item) return;
    own.push_back(item);

    if (item == latest_item_ && followers_[latest_group_].insert(group).second) ++leaders_[group];
    latest_item_ = item;
    latest_group_ = group;
  }

  /// Kahn's topological order. Groups that items rank in contrary ways come last, and are counted.
  std::vector<std::int64_t> take_order(std::size_t& contrary) {
    std::set<std::int64_t> ready;
    for (const auto& [group, items] : members) {
      if (!leaders_.contains(group)) ready.insert(group);
    }

    std::vector<std::int64_t> order;
    while (!ready.empty()) {
      order.push_back(ready.extract(ready.begin()).value());
      for (const std::int64_t follower : followers_[order.back()]) {
        if (--leaders_[follower] > 0) continue;
        leaders_.erase(follower);
        ready.insert(follower);
      }
    }

    contrary += leaders_.size();
    for (const auto& [group, count] : leaders_) order.push_back(group);
    return order;
  }

  std::map<std::int64_t, std::vector<std::uint32_t>> members;

 private:
  std::map<std::int64_t, std::set<std::int64_t>> followers_;
  std::map<std::int64_t, std::size_t> leaders_;  // how many groups must come before each
  std::uint32_t latest_item_ = abi::none;
  std::int64_t latest_group_ = 0;
};

/// Letters, digits, '_' and '-', from a letter on: what every reader takes without quotes.
std::string abaqus_set_name(const std::string& base, std::string name) {
  constexpr std::size_t room_for_number = 8;  // characters, should the name be taken
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  std::ranges::replace_if(name, [&](char c) { return !is_letter(c) && (c < '0' || c > '9') && c != '-'; }, '_');
  if (!is_letter(name[0])) name = base + "_" + name;
  return name.substr(0, abaqus_longest_name - room_for_number);
}

class AbaqusWriter {
 public:
  AbaqusWriter(const mesh::CellList& mesh, Output& output) : mesh_(mesh), output_(output) {}

  std::string run() {
    fmt::format_to(out(), "*HEADING\nA mesh written by Cleave\n");
    write_nodes();
    write_elements();

    write_sets("tag", "*ELSET, ELSET", sets_of(mesh_.cell_data, "tag"), &AbaqusWriter::write_labels);
    write_sets("marker", "*NSET, NSET", sets_of(mesh_.point_data, "marker"), &AbaqusWriter::write_labels);
    write_sets("facet_tag", "*SURFACE, TYPE=ELEMENT, NAME", surfaces(), &AbaqusWriter::write_sides);

    if (contrary_ > 0) {
      output_.say(
          fmt::format("has one order for all sets, so an item's first group may change; such groups: {}", contrary_));
    }
    return bytes_in(text_);
  }

 private:
  static constexpr std::uint32_t most_sides = 6;  // of a hexahedron; a side is numbered most_sides * cell + side

  struct Element {
    mesh::Shape shape;
    std::array<std::uint32_t, 8> points{};
    std::size_t size = 0;

    mesh::CornerList corners() const { return mesh::CornerList(points).first(size); }
  };

  fmt::appender out() { return fmt::appender(text_); }

  /// Few programs know C3D5, and all know a brick with its top collapsed.
  Element element_of(std::size_t cell) const {
    const mesh::CornerList corners = mesh_.corners(cell);
    Element element{.shape = mesh_.shapes[cell], .size = corners.size()};
    element.points.fill(corners.back());
    std::ranges::copy(corners, element.points.begin());
    if (element.shape == mesh::Shape::Pyramid) element = {mesh::Shape::Hexahedron, element.points, 8};
    return element;
  }

  /// Some solvers cut a long number short. Without an exponent, that loses only its last digits.
  void write_coordinate(double x) {
    std::array<char, 64> digits{};
    char* const begin = digits.data();
    char* end = std::to_chars(begin, begin + digits.size(), x).ptr;
    if (std::cmp_greater(end - begin, abaqus_longest_number) && std::abs(x) < 1) {
      const auto fixed = std::to_chars(begin, begin + digits.size(), x, std::chars_format::fixed);
      end = fixed.ec == std::errc{} ? fixed.ptr : std::to_chars(begin, begin + digits.size(), x).ptr;
    }
    fmt::format_to(out(), ", {}", std::string_view(begin, end));
  }

  void write_nodes() {
    fmt::format_to(out(), "*NODE\n");
    for (std::size_t point = 0; point < mesh_.points.size(); ++point) {
      fmt::format_to(out(), "{}", point + 1);
      for (const double x : mesh_.points[point]) write_coordinate(x);
      text_.push_back('\n');
    }
  }

  void write_elements() {
    std::pair<bool, std::size_t> latest_type;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const Element element = element_of(cell);
      const std::pair type(element.shape == mesh::Shape::Polygon, element.size);
      if (type != latest_type) fmt::format_to(out(), "*ELEMENT, TYPE={}{}\n", type.first ? "S" : "C3D", type.second);
      latest_type = type;

      fmt::format_to(out(), "{}", cell + 1);
      for (const std::uint32_t corner : element.corners()) fmt::format_to(out(), ", {}", corner + 1);
      text_.push_back('\n');
    }
  }

  AbaqusWrittenSets sets_of(const std::vector<mesh::Field>& data, std::string_view base) {
    const std::vector<const mesh::Field*> fields = mesh::find_group_fields(data, base);
    for (const mesh::Field* field : fields) output_.keep(*field);

    AbaqusWrittenSets sets;
    for (std::uint32_t item = 0; !fields.empty() && item < fields[0]->values.size(); ++item) {
      for (const mesh::Field* field : fields) sets.add(item, mesh::to_int(field->values[item]));
    }
    return sets;
  }

  /// The sides of elements whose points are all on tagged facets, as only those can be one.
  std::vector<mesh::PointSet> candidate_sides() const {
    std::vector<bool> is_on_facet(mesh_.points.size(), false);
    for (const mesh::TaggedFacet& facet : mesh_.facets) {
      for (const std::uint32_t point : facet.corners()) is_on_facet[point] = true;
    }
    const auto is_candidate = [&](std::uint32_t point) { return is_on_facet[point]; };

    std::vector<mesh::PointSet> sides;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      if (std::ranges::count_if(mesh_.corners(cell), is_candidate) < 2) continue;
      const Element element = element_of(cell);
      for (std::size_t side = 0; side < abaqus_side_count(element.shape, element.size); ++side) {
        const std::vector<std::uint32_t> points = abaqus_side(element.shape, element.corners(), side);
        if (std::ranges::all_of(points, is_candidate)) sides.emplace_back(points, most_sides * cell + side);
      }
    }
    return sides;
  }

  /// A facet between two cells is a side of the first.
  AbaqusWrittenSets surfaces() {
    output_.keep_facet_tags();
    if (mesh_.facets.empty()) return {};

    const std::vector<mesh::PointSet> sides = candidate_sides();
    const std::size_t first_facet = most_sides * mesh_.size();
    const auto set_of = [&](std::size_t k) {
      if (k < sides.size()) return sides[k];
      return mesh::PointSet(mesh_.facets[k - sides.size()].corners(), first_facet + k - sides.size());
    };

    AbaqusWrittenSets sets;
    std::size_t strays = 0;
    const auto add = [&](std::span<const mesh::PointSet> equal) {
      for (const mesh::PointSet& each : equal) {
        if (equal[0].item >= first_facet) {
          ++strays;
        } else if (each.item >= first_facet) {
          sets.add(equal[0].item, mesh_.facets[each.item - first_facet].tag);
        }
      }
    };
    mesh::for_each_group(sides.size() + mesh_.facets.size(), mesh_.points.size(), set_of, add);

    if (strays > 0) output_.say(fmt::format("tags only the sides of elements; other facets, left out: {}", strays));
    for (auto& [group, items] : sets.members) std::ranges::sort(items);
    return sets;
  }

  void write_labels(const std::vector<std::uint32_t>& items) {
    for (std::size_t k = 1; k <= items.size(); ++k) {
      const bool ends_line = k % abaqus_labels_in_line == 0 || k == items.size();
      fmt::format_to(out(), "{}{}", items[k - 1] + 1, ends_line ? "\n" : ", ");
    }
  }

  void write_sides(const std::vector<std::uint32_t>& items) {
    for (const std::uint32_t item : items) {
      const std::uint32_t cell = item / most_sides;
      const char letter = mesh_.shapes[cell] == mesh::Shape::Polygon ? 'E' : 'S';
      fmt::format_to(out(), "{}, {}{}\n", cell + 1, letter, item % most_sides + 1);
    }
  }

  void write_sets(const std::string& base, std::string_view keyword, AbaqusWrittenSets sets,
                  void (AbaqusWriter::*write_members)(const std::vector<std::uint32_t>&)) {
    gmap_internal::LabelNames names;
    if (mesh_.catalogue != nullptr && mesh_.catalogue->names.contains(base)) names = mesh_.catalogue->names.at(base);
    for (const auto& [group, name] : names) sets.members.try_emplace(group);
    output_.keep_names(base);

    std::set<std::string> taken;  // in lower case, as Abaqus compares them
    std::map<std::string, std::size_t> copies;
    for (const std::int64_t group : sets.take_order(contrary_)) {
      const std::string own = names[group].empty() ? "" : system::plain_name(names[group]);
      const std::string stem = abaqus_set_name(base, own.empty() ? std::to_string(group) : own);
      std::string name = stem;
      while (!taken.insert(system::lower_case(name)).second) name = fmt::format("{}_{}", stem, ++copies[stem] + 1);

      // The comment gives back what a set's name cannot hold.
      fmt::format_to(out(), "** Cleave: {} is group {} \"{}\"\n{}={}\n", name, group, own, keyword, name);
      (this->*write_members)(sets.members[group]);
    }
  }

  const mesh::CellList& mesh_;
  Output& output_;
  std::size_t contrary_ = 0;
  ByteBuffer text_;
};

}  // namespace

std::string write_abaqus(const mesh::CellList& mesh, Output& output) { return AbaqusWriter(mesh, output).run(); }

}  // namespace cleave::io
