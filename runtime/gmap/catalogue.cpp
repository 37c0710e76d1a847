#include "gmap/catalogue.h"

#include <algorithm>
#include <utility>

#include "gmap/storage.h"

namespace cleave::gmap_internal {

std::string uv_name(std::size_t set) {
  return set == 0 ? field_names::uv : std::string(field_names::uv) + "_" + std::to_string(set + 1);
}

bool is_appearance_name(std::string_view name) {
  using namespace field_names;
  constexpr std::array<std::string_view, 10> names{uv,     corner_normal, corner_colour,   corner_alpha, material,
                                                   object, group,         smoothing_group, face_colour,  face_alpha};
  constexpr std::string_view further_set = "uv_";

  const bool is_further_set =
      name.starts_with(further_set) && name.find_first_not_of("0123456789", further_set.size()) == std::string::npos;
  return is_further_set || std::ranges::count(names, name) > 0;
}

std::shared_ptr<const Catalogue> catalogue_of(const GMap& map) { return Storage::of(map).catalogue; }

void set_catalogue(GMap& map, std::shared_ptr<const Catalogue> catalogue) {
  const bool has_content = catalogue != nullptr && !catalogue->empty();
  Storage::of(map).catalogue = has_content ? std::move(catalogue) : nullptr;
}

}  // namespace cleave::gmap_internal
