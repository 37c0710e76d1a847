#include "io/elements/gmsh_entities.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "mesh/group_fields.h"

namespace cleave::io {

void GmshEntities::read_partitioned(GmshInput& in) {
  in.read_size();  // the number of partitions
  for (std::size_t ghosts = in.read_count("ghost entities"); ghosts > 0; --ghosts) {
    ghosts_.insert(in.read_int());
    in.read_int();  // its partition
  }
  read_lists(in, true);
}

GmshEntity GmshEntities::find(std::int64_t dimension, std::int64_t number) const {
  const auto found = entities_.find({dimension, number});
  if (found != entities_.end()) return found->second;
  return {ghosts_.contains(number) ? GmshEntity::Role::Ghost : GmshEntity::Role::Model, number};
}

void GmshEntities::read_lists(GmshInput& in, bool is_partitioned) {
  std::array<std::size_t, 4> counts{};
  for (std::size_t& each : counts) each = in.read_count("entities");
  for (int dimension = 0; dimension < 4; ++dimension) {
    for (std::size_t k = 0; k < counts[dimension]; ++k) read_entity(in, dimension, is_partitioned);
  }
}

void GmshEntities::read_entity(GmshInput& in, int dimension, bool is_partitioned) {
  const std::int64_t number = in.read_int();
  GmshEntity entity{.number = number};

  // A face between partitions has a volume for its parent, and lists that volume's groups as if they were its own.
  if (is_partitioned) {
    const std::int64_t parent_dimension = in.read_int();
    const std::int64_t parent = in.read_int();
    in.skip_ints(in.read_count("partitions"));
    if (parent_dimension > dimension) entity.role = GmshEntity::Role::Interface;
    if (parent_dimension == dimension) entity.number = parent;
  }
  in.skip_reals(dimension == 0 && in.version() > 4 ? 3 : 6);  // a point, or a bounding box

  // One group past the limit is enough for the elements to report it.
  for (std::size_t count = in.read_count("physical groups"); count > 0; --count) {
    const std::int64_t group = std::abs(in.whole(static_cast<double>(in.read_int())));
    const bool is_new = group != 0 && std::ranges::count(entity.groups, group) == 0;
    if (is_new && entity.groups.size() <= mesh::most_groups) entity.groups.push_back(group);
    has_groups_ = true;
  }
  if (dimension > 0) in.skip_ints(in.read_count("bounding entities"));

  if (is_partitioned && entity.groups.empty()) {
    const auto parent = entities_.find({dimension, entity.number});
    if (parent != entities_.end()) entity.groups = parent->second.groups;
  }
  entities_.insert_or_assign({dimension, number}, std::move(entity));
}

}  // namespace cleave::io
