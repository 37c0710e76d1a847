/// \file
/// The labels of an OBJ file's faces: objects, groups, materials, smoothing groups and tags.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "io/polygons/obj_tags.h"
#include "io/polygons/read_mtl.h"
#include "mesh/cell_list.h"

namespace cleave::io::polygons {

class ObjLabels {
 public:
  explicit ObjLabels(const std::filesystem::path& file) : materials_(file) {}

  /// Takes the rest of an `mtllib` statement. All of them must come before the first face.
  void read_libraries(std::string_view names) { materials_.read_libraries(names); }
  /// Takes a statement that comes before this cell. Returns whether it is one that labels faces.
  bool enter(std::string_view keyword, std::string_view rest, std::size_t cell);
  /// A name gets its number at its first face, so that one without faces leaves no trace.
  void before_face(std::size_t cell) {
    if (has_changed_) start_runs(cell);
  }
  /// Adds the fields that some face needs, the catalogue and the notes.
  void add_to(mesh::CellList& mesh);

 private:
  struct Named {
    void start_run(std::size_t cell);

    std::string current;
    LabelRuns runs;
    std::map<std::string, std::int64_t> numbers;
  };

  void start_runs(std::size_t cell);

  MaterialReader materials_;
  ObjTags tags_;
  Named objects_, groups_;
  std::string material_;
  std::int64_t smoothing_group_ = 0;
  LabelRuns material_runs_, smoothing_runs_;
  bool has_changed_ = false;
};

}  // namespace cleave::io::polygons
