#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>

#include "cleave/kernels.h"
#include "methods/sph/boundary.h"
#include "methods/sph/cracking.h"
#include "methods/sph/subdivision.h"
#include "support/brittle.h"
#include "support/shapes.h"

namespace cleave::sph {
namespace {

TEST(Subdivision, EverySignPatternGivesItsCountAndKeepsTheVolume) {
  const GMap whole = test::to_map(test::jittered(test::regular_tetrahedron(), 0.3));
  const CompiledModule module = test::standard_module("sph", shape_of(whole));
  for (unsigned pattern = 1; pattern < 15; ++pattern) {
    for (const double nearest : {0.4, 1e-9, 1e-100}) {
      GMap map = whole;
      Rules rules(module, map, standard_kernels());
      const double before = Particles(map).volume();
      const std::span<double> heights = map.column<double>("height").values();
      for (unsigned k = 0; k < 4; ++k) heights[k] = ((pattern >> k & 1) != 0 ? 1 : -1) * (k == 1 ? nearest : 1 + k);
      subdivide(map, rules, std::array{Dart{0}});
      const Particles particles(map);
      EXPECT_EQ(particles.all().size(), std::popcount(pattern) == 2 ? 20 : 14) << pattern;
      EXPECT_NEAR(particles.volume() / before, 1, 1e-12) << pattern;
      for (const Particle& particle : particles.all()) EXPECT_GT(particle.volume, 1e-7);
      EXPECT_THAT(violations(map), testing::IsEmpty());
    }
  }
}

TEST(Subdivision, ACrackThroughVerticesPartsABlockAndOneWithLessEnergyStopsInIt) {
  const GMap whole = test::to_map(test::tetrahedron_block(4));
  const CompiledModule module = test::standard_module("sph", shape_of(whole));
  const Body body{.media = {{physics::named("glass")}}};
  for (const double area : {10.0, 0.3}) {
    GMap map = whole;
    Rules rules(module, map, standard_kernels());
    system::Stages seconds;
    const Crack crack{{0.5, 0.5, 0.5}, normalized({1, 1, 2}), area * body.media[0].fracture_energy()};
    EXPECT_GT(open_crack(map, rules, crack, body, seconds).removed_links, 0);
    EXPECT_THAT(violations(map), testing::IsEmpty());
    const std::vector<GMap> parts = components_of(map);
    ASSERT_EQ(parts.size(), area > 1 ? 2 : 1);
    const Surface surface = boundary_of(parts[0], nullptr);
    EXPECT_TRUE(is_closed_manifold(surface));
    EXPECT_NEAR(volume(surface), area > 1 ? 0.5 : 1, area > 1 ? 0.01 : 1e-12);
    if (area > 1) continue;
    EXPECT_NEAR((mesh::area(surface) - 6) / 2, area, 0.4 * area);  // Griffith's balance
  }
}

}  // namespace
}  // namespace cleave::sph
