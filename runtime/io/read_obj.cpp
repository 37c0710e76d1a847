#include <utility>

#include "io/formats.h"
#include "io/scanner.h"
#include "io/text_file.h"

namespace cleave::io {
namespace {

/// The next word of this line, which a backslash continues; empty at its end.
std::string_view next_on_line(Scanner& in) {
  while (!in.at_line_end()) {
    const std::string_view word = in.word();
    if (word != "\\") return word;
    in.skip_line();
  }
  return {};
}

Vec3 read_vertex(Scanner& in) {
  Vec3 point{};
  for (double& x : point) {
    if (in.at_line_end()) in.fail("a vertex needs three coordinates");
    x = in.coordinate(in.number("a coordinate"));
  }
  return point;
}

}  // namespace

CellList read_obj(const std::filesystem::path& path, std::string bytes) {
  const std::string text = decode_text(std::move(bytes));
  // A face may come before its vertices, so those are read first.
  CellList mesh;
  for (Scanner in(path, text, '#'); !in.at_end(); in.skip_line()) {
    if (in.word() == "v") mesh.points.push_back(read_vertex(in));
  }
  std::int64_t vertices_so_far = 0;
  std::vector<std::uint32_t> corners;
  for (Scanner in(path, text, '#'); !in.at_end(); in.skip_line()) {
    const std::string_view keyword = in.word();
    if (keyword == "v") ++vertices_so_far;
    if (keyword != "f") continue;
    corners.clear();
    for (std::string_view word = next_on_line(in); !word.empty(); word = next_on_line(in)) {
      const std::int64_t written = in.to_integer(word.substr(0, word.find('/')), "a vertex index");
      const bool counts_back = written < 0 && written >= -vertices_so_far;
      corners.push_back(in.index(counts_back ? vertices_so_far + 1 + written : written, 1, mesh.points.size()));
    }
    if (corners.size() < 3) in.fail("a face needs at least three vertices");
    mesh.add(Shape::Polygon, corners);
  }
  return mesh;
}

}  // namespace cleave::io
