#include "cleave/gmap.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "gmap/storage.h"

namespace cleave {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;
using Links = std::vector<std::uint32_t>;

/// Loose polygons in a 2-map. Edge k of a polygon has its darts 2k and 2k + 1.
Links polygons(std::initializer_list<std::uint32_t> arities) {
  Links links;
  for (const std::uint32_t arity : arities) {
    const std::uint32_t first = links.size() / 3;
    const std::uint32_t darts = 2 * arity;
    for (std::uint32_t d = 0; d < darts; ++d) {
      links.insert(links.end(), {first + (d ^ 1U), first + (d % 2 == 1 ? d + 1 : d + darts - 1) % darts, first + d});
    }
  }
  return links;
}

Links glued(Links links, std::uint32_t a, std::uint32_t b) {
  for (const auto& [from, to] :
       {std::pair(a, b), std::pair(b, a), std::pair(a ^ 1U, b ^ 1U), std::pair(b ^ 1U, a ^ 1U)}) {
    links[3 * from + 2] = to;
  }
  return links;
}

Links shuffled(const Links& links) {
  Links order(links.size() / 3);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, std::mt19937(7));
  Links result(links.size());
  for (std::size_t k = 0; k < links.size(); ++k) result[std::size_t{3} * order[k / 3] + k % 3] = order[links[k]];
  return result;
}

Links torus() { return glued(glued(polygons({4}), 0, 5), 2, 7); }
Links klein_bottle() { return glued(glued(polygons({4}), 0, 5), 2, 6); }

TEST(GMap, CountsTheCellsOfATorus) {
  const GMap map = GMap::from_links(2, torus());
  EXPECT_EQ(map.cells(Orbit::vertex(2)).size(), 1);
  EXPECT_EQ(map.cells(Orbit::edge(2)).size(), 2);
  EXPECT_EQ(map.cells(Orbit::face(2)).size(), 1);
  EXPECT_EQ(map.cells(Orbit::corner(2)).size(), 4);
}

TEST(GMap, WalksAnOrbitOfAnySize) {
  std::vector<Dart> darts = GMap::from_links(2, polygons({3, 100})).orbit({50}, Orbit::face(2));
  std::ranges::sort(darts);
  ASSERT_EQ(darts.size(), 200);
  EXPECT_EQ(darts.front().index, 6);
  EXPECT_EQ(std::ranges::adjacent_find(darts), darts.end());
}

TEST(GMap, RefusesLinksThatAreNoMap) {
  const auto refused_for = [](std::size_t slot, std::uint32_t value, std::size_t back, const char* cause) {
    Links links = polygons({3, 3});
    links[slot] = value;
    if (back != 0) links[back] = slot / 3;
    EXPECT_THAT([&] { GMap::from_links(2, links); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  refused_for(0, 99, 0, "dart 0 has a 0-link to no dart");
  refused_for(2, 6, 0, "dart 0 has a 2-link that does not lead back");
  refused_for(2, 6, 20, "dart 0 is on an open 0-2 cycle");
  EXPECT_THROW(GMap(4), InputError);
}

TEST(GMap, ValidatorSeesAWrongCellIndex) {
  GMap map = GMap::from_links(2, polygons({3}));
  map.add_embedding({"weight", ValueType::Real, Orbit::vertex(2)});
  EXPECT_THAT(violations(map), IsEmpty());
  gmap_internal::Storage::of(map).tables[0]->index[2] = 0;
  EXPECT_THAT(violations(map), testing::Contains(HasSubstr("is not in the <1,2> cell of its orbit")));
}

TEST(GMap, AnOrbitSharesOneValueAndACopyHasItsOwn) {
  GMap map = GMap::from_links(2, glued(polygons({3, 3}), 0, 6));
  map.add_embedding({"weight", ValueType::Real, Orbit::edge(2)});
  const Column<double> weight = map.column<double>("weight");
  weight[{0}] = 2.5;
  const GMap copy = map;
  weight[{7}] += 1;
  EXPECT_EQ(weight[{1}], 3.5);
  EXPECT_EQ(weight[{2}], 0);
  EXPECT_EQ(copy.column<double>("weight")[{6}], 2.5);
  EXPECT_THAT([&] { map.column<Vec3>("weight"); }, ThrowsMessage<InputError>(HasSubstr("holds real, not vec3")));
  map.remove_embedding("weight");
  EXPECT_THAT(map.embeddings(), IsEmpty());
}

TEST(Isomorphism, IgnoresNumbering) {
  const Links links = glued(polygons({3, 5, 4, 3}), 0, 9);
  EXPECT_TRUE(isomorphic(GMap::from_links(2, links), GMap::from_links(2, shuffled(links))));
}

TEST(Isomorphism, TellsApartMapsWithEqualCounts) {
  EXPECT_FALSE(isomorphic(GMap::from_links(2, torus()), GMap::from_links(2, klein_bottle())));
  EXPECT_FALSE(isomorphic(GMap::from_links(2, polygons({3, 5})), GMap::from_links(2, polygons({4, 4}))));
}

TEST(Isomorphism, ComparesValuesWithinATolerance) {
  const auto weighted = [](std::uint32_t dart, double weight) {
    GMap map = GMap::from_links(2, polygons({3, 4}));
    map.add_embedding({"weight", ValueType::Real, Orbit::vertex(2)});
    map.column<double>("weight")[{dart}] = weight;
    return map;
  };
  EXPECT_TRUE(isomorphic(weighted(0, 1), weighted(3, 1.001), 0.01));
  EXPECT_FALSE(isomorphic(weighted(0, 1), weighted(3, 1.001), 0.0));
  EXPECT_FALSE(isomorphic(weighted(0, 1), weighted(8, 1), 0.01));
  EXPECT_TRUE(isomorphic(weighted(0, 1), weighted(8, 1)));
}

TEST(GMap, ASurfaceSurvivesDimensionThree) {
  GMap map = GMap::from_links(2, glued(polygons({3, 4}), 0, 6));
  map.add_embedding({"label", ValueType::Int, Orbit::face(2)});
  map.column<std::int64_t>("label")[{9}] = 7;
  const GMap lifted = with_dimension(map, 3);
  EXPECT_EQ(lifted.find_embedding("label")->orbit, Orbit::face(3));
  EXPECT_TRUE(isomorphic(with_dimension(lifted, 2), map, 0.0));
}

}  // namespace
}  // namespace cleave
