#include "methods/detail/refine.h"
#include "sections.h"
#include "support/solids.h"

namespace cleave::test {

/// A flat crack of 242 triangles through a cube of marble.
void measure_detail() {
  const std::vector pieces{box_surface({}, {1, 0.5, 1}, 11), box_surface({0, 0.5, 0}, {1, 1, 1}, 11)};
  refine(*detail::overlay(pieces), {physics::make_pattern({"marble", 1}), 1, 0.3, 300}, standard_module);  // compiles
  for (const std::size_t triangles : {43'500, 87'000, 174'000}) {
    detail::Refined result;
    const double seconds = seconds_of([&] {
      result = refine(*detail::overlay(pieces), {physics::make_pattern({"marble", 1.0 / 6}), 1.0 / 6, 0.3, triangles},
                      standard_module);
    });
    fmt::print("{} to {} triangles: {:.3g} s (the paper's 11.7 s);{}\n", result.coarse_triangles, result.triangles,
               seconds, listed(result.seconds));
  }
}

}  // namespace cleave::test
