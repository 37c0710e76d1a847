#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// Whether this line, which a backslash continues, has another word.
bool goes_on(Scanner& in) {
  while (!in.at_line_end()) {
    if (in.peek_word() != "\\") return true;
    in.skip_line();
  }
  return false;
}

/// After x, y and z may come a weight, or a colour.
void read_vertex(Scanner& in, mesh::CellList& mesh, std::vector<double>& colours) {
  for (double& x : mesh.points.emplace_back()) {
    if (!goes_on(in)) in.fail("a vertex needs three coordinates");
    x = in.coordinate(in.number("a coordinate"));
  }
  Vec3 rest{};
  std::size_t count = 0;
  for (; count < rest.size() && goes_on(in); ++count) rest[count] = in.number("a weight or a colour");
  if (count == rest.size()) colours.insert(colours.end(), rest.begin(), rest.end());
}

/// A number for each name, in the order of their appearance. "tag_N", as write_obj spells it, is N.
class Groups {
 public:
  void enter(std::string_view line) {
    Scanner words("", line, '#');
    const std::string name(words.word());
    auto number = static_cast<std::int64_t>(numbers_.size()) + 1;
    if (name.starts_with("tag_")) {
      const char* digits = name.data() + std::string_view("tag_").size();
      spelt_ |= std::from_chars(digits, name.data() + name.size(), number).ec == std::errc{};
    }
    current_ = numbers_.try_emplace(name, number).first->second;
  }
  void add_cell() { tags.push_back(static_cast<double>(current_)); }
  bool tell_cells_apart() const {
    return spelt_ || std::ranges::adjacent_find(tags, std::not_equal_to{}) != tags.end();
  }

  std::vector<double> tags;

 private:
  std::map<std::string, std::int64_t> numbers_;
  std::int64_t current_ = 0;
  bool spelt_ = false;
};

}  // namespace

mesh::CellList read_obj(File file) {
  const std::string text = system::decode_text(std::move(file.bytes));

  // A face may come before its vertices, so those are read first.
  mesh::CellList mesh;
  std::vector<double> colours;
  for (Scanner in(file.name, text, '#'); !in.at_end(); in.skip_line()) {
    if (in.word() == "v") read_vertex(in, mesh, colours);
  }
  if (colours.size() == 3 * mesh.points.size())
    mesh.point_data.push_back({"colour", ValueType::Vec3, std::move(colours)});

  std::int64_t vertices_so_far = 0;
  std::vector<std::uint32_t> corners;
  Groups materials;
  Groups groups;
  for (Scanner in(file.name, text, '#'); !in.at_end();) {
    const std::string_view keyword = in.word();
    vertices_so_far += static_cast<int>(keyword == "v");
    const bool is_cell = keyword == "f" || keyword == "l" || keyword == "p";

    // A corner is "vertex/texture/normal". A negative index counts back from the latest vertex.
    corners.clear();
    while (is_cell && goes_on(in)) {
      const std::string_view word = in.word();
      const std::int64_t written = in.to_integer(word.substr(0, word.find('/')), "a vertex index");
      const bool counts_back = written < 0 && written >= -vertices_so_far;
      corners.push_back(in.index(counts_back ? vertices_so_far + 1 + written : written, 1, mesh.points.size()));
    }
    if (keyword == "f" && corners.size() < 3) in.fail("a face needs at least three vertices");

    const std::string_view rest = in.skip_line();
    if (keyword == "usemtl") materials.enter(rest);
    if (keyword == "g" || keyword == "o") groups.enter(rest);
    if (!is_cell) continue;
    mesh.add(keyword == "f" ? mesh::Shape::Polygon : mesh::Shape::Line, corners);
    materials.add_cell();
    groups.add_cell();
  }

  // Materials give the tags, or else groups do.
  Groups& chosen = materials.tell_cells_apart() ? materials : groups;
  if (chosen.tell_cells_apart()) mesh.cell_data.push_back({"tag", ValueType::Int, std::move(chosen.tags)});
  return mesh;
}

}  // namespace cleave::io
