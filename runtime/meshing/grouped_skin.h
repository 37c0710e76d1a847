/// \file
/// Taking the groups that a scene uses from the user's mesh to a new one.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "mesh/selection.h"
#include "mesh/surface.h"

namespace cleave::meshing {

struct Group {
  enum class Use {
    Load,
    Crack,   // its faces are no part of the solid
    Region,  // it is not carried over, but a closed part of it that lies within another is solid, and no cavity
  };
  Use use = Use::Load;
  std::string embedding;  // that the new mesh gets: an int that is 1 on the members
  mesh::Selection members;
};

/// A mesh's skin, whose triangles have the same label if they have the same tag and are in the same groups. Meshing
/// keeps labels and their borders, and so the groups can be read off its result.
class GroupedSkin {
 public:
  enum class Target { Surface, Tetrahedra };

  /// It refers to the map and the groups.
  GroupedSkin(const GMap& given, std::span<const Group> groups, Target target);

  const Surface& surface() const { return surface_; }
  bool is_crack(int label) const;
  /// For each point, its place in the mesh's file, from 0, or abi::none.
  std::vector<std::uint32_t> file_numbers() const;

  /// The new mesh has the labels as its `tag` if it is a surface, and as its `facet_tag` if it is a solid. They become
  /// the tags that they stand for, and each group gets its embedding.
  void carry_groups(GMap& map) const;

 private:
  struct Label {
    int tag = 0;
    std::vector<bool> is_in;  // each group
    auto operator<=>(const Label&) const = default;
  };

  /// Whether the group is one of volumes that will have new volumes to go to.
  bool goes_by_volume(const Group& group) const;
  mesh::Selection carried_to_solid(const Group& group, const GMap& map, std::vector<bool> faces) const;

  const GMap& given_;
  std::span<const Group> groups_;
  Target target_;
  Surface surface_;
  std::vector<Label> labels_;  // empty if there are no groups, and the labels are the tags
};

}  // namespace cleave::meshing
