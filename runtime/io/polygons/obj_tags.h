/// \file
/// How an OBJ file's statements give `tag`. The writer asks too, to learn whether reading will give its tags back.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gmap/catalogue.h"

namespace cleave::io::polygons {

/// Starts a comment that gives the tag of the faces below it, and then the tag's name if it has one.
inline constexpr std::string_view obj_tag_comment = "# cleave tag";
/// Starts the name of a group that stands for the tag with the number that follows.
inline constexpr std::string_view obj_tag_prefix = "tag_";
/// What `usemtl` names for faces that have no material, as in Blender's files.
inline constexpr std::string_view obj_no_material = "(null)";

/// Whether a group's name is that prefix and a number, and nothing more.
bool spells_tag(std::string_view name);

/// A label for each cell, given where it changes. It starts as 0.
class LabelRuns {
 public:
  void enter(std::size_t cell, std::int64_t label) { runs_.emplace_back(cell, label); }
  /// Whether some of the first `cells` cells have different labels.
  bool varies(std::size_t cells) const;
  bool is_zero() const;
  std::vector<double> values(std::size_t cells) const;

 private:
  std::vector<std::pair<std::size_t, std::int64_t>> runs_{{0, 0}};
};

class ObjTags {
 public:
  struct Tags {
    std::vector<double> values;
    gmap_internal::LabelNames names;
  };

  /// Takes a statement that comes before this cell. Only `usemtl`, `g`, `o` and obj_tag_comment count.
  void enter(std::string_view keyword, std::string_view rest, std::size_t cell);
  /// Those of the comments, or else of the materials, or else of the groups and objects, if they tell cells apart.
  std::optional<Tags> tags(std::size_t cells) const;

 private:
  /// A number for each name's first word, in the order of their appearance.
  struct Numbering {
    void enter(std::string_view rest, std::size_t cell);

    LabelRuns runs;
    std::map<std::string, std::int64_t> numbers;
    gmap_internal::LabelNames names;
    bool is_spelt = false;  // the file gives a number itself
  };

  Numbering comments_, materials_, groups_;
};

}  // namespace cleave::io::polygons
