// The exact predicates, on points whose true relation is known by construction, where doubles alone go wrong.
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "cleave/abi.h"

namespace cleave::abi {
namespace {

int sign(int x) { return static_cast<int>(x > 0) - static_cast<int>(x < 0); }

TEST(Predicates, OrientSeesOneUnitInTheLastPlaceAtAnyScale) {
  int naive_mistakes = 0;
  for (const int exponent : {0, -1000, 900}) {
    for (int i = 0; i < 32; ++i) {
      for (int j = 0; j < 32; ++j) {
        // The other points span the line, and the plane, x = y.
        const double x = 0.5 + i * 0x1p-53;
        const double y = 0.5 + j * 0x1p-53;
        std::array<double, 12> points{x, y, 0, 12, 12, 0, 24, 24, 0, 24, 24, 7};
        for (double& coordinate : points) coordinate = std::scalbn(coordinate, exponent);
        ASSERT_EQ(cleave_orient_2d(points.data()), sign(j - i));
        ASSERT_EQ(cleave_orient_3d(points.data()), sign(j - i));
        naive_mistakes += static_cast<int>(((12 - x) * (24 - y) > (12 - y) * (24 - x)) != (j > i));
      }
    }
  }
  EXPECT_GT(naive_mistakes, 0);
}

TEST(Predicates, CirclesAndSpheresThroughPythagoreanPoints) {
  constexpr double k = 1'000'003;  // the products need more than 53 bits
  for (const int step : {-1, 0, 1}) {
    const double x = step == 0 ? 3 * k : std::nextafter(3 * k, step * HUGE_VAL);
    const std::array<double, 12> circle{5 * k, 0, 1, -3 * k, 4 * k, 2, -4 * k, -3 * k, 3, x, -4 * k, 4};
    EXPECT_EQ(cleave_incircle(circle.data()), -step);
    const std::array<double, 15> sphere{-2 * k, -3 * k, -6 * k, 7 * k, 0, 0,     0,     7 * k,
                                        0,      0,      0,      7 * k, x, 6 * k, -2 * k};
    ASSERT_EQ(cleave_orient_3d(sphere.data()), 1);
    EXPECT_EQ(cleave_insphere(sphere.data()), -step);
  }
}

TEST(Predicates, PointsThatAreNotFiniteGiveZero) {
  const std::array<double, 12> points{0, 0, 0, 1, 0, 0, 0, HUGE_VAL, 0, 0, 0, NAN};
  EXPECT_EQ(cleave_orient_3d(points.data()), 0);
}

}  // namespace
}  // namespace cleave::abi
