#include "cleave/kernels.h"
#include "mesh/tetrahedron.h"
#include "methods/sph/particles.h"
#include "methods/sph/subdivision.h"
#include "sections.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

/// Planes across a block of 24,576 particles, far enough apart to cut none twice.
void time_subdivision(int planes) {
  const GMap whole = to_map(jittered(tetrahedron_block(16), 0.01));
  const CompiledModule module = standard_module("sph", shape_of(whole));
  std::size_t cut = 0;
  std::size_t particles = 0;
  const double seconds = best_of(3, [&] {
    GMap map = whole;
    Rules rules(module, map, standard_kernels());
    double sum = 0;
    cut = 0;
    for (int plane = 0; plane < planes; ++plane) {
      sph::measure_heights(map, {0, (1.5 + 3 * plane) / 16, 0}, {0, 1, 0});
      const Column<double> height = map.column<double>("height");
      std::vector<Dart> crossed = mesh::cells_of(map, map.column<std::int64_t>("medium"));
      std::erase_if(crossed, [&](Dart cell) {
        return std::ranges::count_if(mesh::corner_darts(map, cell), [&](Dart at) { return height[at] > 0; }) % 4 == 0;
      });
      cut += crossed.size();
      sum += seconds_of([&] { sph::subdivide(map, rules, crossed); });
    }
    particles = sph::Particles(map).all().size();
    return sum;
  });
  fmt::print("24576 to {} particles: {:.3g} s, {:.3g} us for each cell cut\n", particles, seconds,
             1e6 * seconds / static_cast<double>(cut));
}

}  // namespace

void measure_sph() {
  for (const int planes : {1, 2, 4}) time_subdivision(planes);
  for (const int resolution : {19, 27, 45}) {
    for (const int subdivisions : {0, 1}) {
      const physics::Pieces pieces =
          Stage(dropped_block(
                    0, fmt::format("method = 'sph'\nresolution = {}\nsph.subdivisions = {}", resolution, subdivisions)))
              .make_pieces();
      const std::size_t before = pieces[0]->mesh().size();
      physics::Outcome outcome;
      const double seconds =
          seconds_of([&] { outcome = pieces[0]->strike({{{{0.01, 0.1, 0.01}, {0, -1e6, 0}, 0.004}}, 2e-4, 500}); });
      fmt::print("an impact on {} particles, {} subdivisions: {} pieces, {:.3g} s:{}\n", before, subdivisions,
                 outcome.pieces.size(), seconds, listed(outcome.seconds));
    }
  }
}

}  // namespace cleave::test
