#include "simulation/scene_groups.h"

#include <algorithm>

#include "physics/groups.h"
#include "physics/region.h"

namespace cleave::simulation {
namespace {

using Use = meshing::Group::Use;

class GroupCollector {
 public:
  explicit GroupCollector(const GMap& given) : given_(given) {}

  /// `fault` is empty if the method can do without the group.
  void add(Use use, const physics::Tag& tag, std::optional<Orbit> preferred, const std::string& place,
           std::string_view fault) {
    std::optional<mesh::Selection> members = physics::find_group(given_, tag, preferred);

    // The number 0 is no group, but what the new mesh leaves without a tag.
    const bool is_zero = tag == physics::Tag(std::int64_t{0});
    if (is_zero && (!members || given_.dimension() == 3)) return;

    if (!members && !fault.empty()) physics::refuse_empty(given_, physics::TagRegion{tag}, place, fault);
    if (members) groups.push_back({use, physics::carried_group_name(tag), std::move(*members)});
  }

  std::vector<meshing::Group> groups;

 private:
  const GMap& given_;
};

}  // namespace

std::vector<meshing::Group> groups_for_meshing(const scene::Body& body, const GMap& given) {
  GroupCollector collector(given);
  const Orbit faces = Orbit::face(given.dimension());

  if (body.method == scene::Method::Bem || body.method == scene::Method::Rigid) {
    const std::string_view fault = body.method == scene::Method::Bem ? "this crack has no face" : "";
    for (const physics::InitialCrack& crack : body.cracks) {
      if (!crack.disc) collector.add(Use::Crack, crack.tag, faces, crack.place, fault);
    }
  }

  // A surface's faces become the facets of its solid, so a number means them before its edges.
  for (const physics::Load& load : body.loads) {
    const auto* region = std::get_if<physics::TagRegion>(&load.region);
    if (region == nullptr) continue;
    const bool is_number = std::holds_alternative<std::int64_t>(region->tag);
    collector.add(Use::Load, region->tag, is_number ? std::optional(faces) : std::nullopt, load.place,
                  "this load selects nothing");
  }

  for (const physics::MaterialRegion& region : body.regions) {
    const auto* tagged = std::get_if<physics::TagRegion>(&region.region);
    if (tagged == nullptr || body.method == scene::Method::Rigid) continue;
    collector.add(Use::Region, tagged->tag, Orbit::cell(given.dimension()), region.place, "this region holds no cell");
  }
  return std::move(collector.groups);
}

bool has_tagged_regions(const scene::Body& body) {
  const auto is_tagged = [](const physics::MaterialRegion& region) {
    return std::holds_alternative<physics::TagRegion>(region.region);
  };
  return body.method != scene::Method::Rigid && std::ranges::any_of(body.regions, is_tagged);
}

}  // namespace cleave::simulation
