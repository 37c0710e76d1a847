/// \file
/// The loops with vector instructions. The build gives this file flags of its own, which allow fused multiply-add.
#include "methods/bem/loop_bodies.h"

// Compiles a function for AVX-512, for AVX2 and for any processor. The best that can run is chosen at start-up.
#ifdef __x86_64__
#define FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

namespace cleave::bem {
namespace {

/// Roots of doubles are slow even in vectors. So the root is taken of a float, and one step of Newton's iteration for
/// y = 1 / sqrt(x), which is y' = y (3 - x y^2) / 2, brings it to 14 digits.
struct QuickRoot {
  [[gnu::always_inline]] static double inverse(double x) {
    const double guess = 1 / __builtin_sqrtf(static_cast<float>(x));
    return guess * (1.5 - 0.5 * x * guess * guess);
  }
};

FOR_EACH_PROCESSOR void far_pairs(const mesh::Corners& source, double radius, const TriangleBlock& targets,
                                  IntegralBlock& integrals, Row& separations) {
  bodies::far_pairs<QuickRoot>(source, radius, targets, integrals, separations);
}

FOR_EACH_PROCESSOR PairIntegrals one_pair(const mesh::Corners& target, const mesh::Corners& source, const Vec3& normal,
                                          const PairRule& rule) {
  return bodies::one_pair<QuickRoot>(target, source, normal, rule);
}

FOR_EACH_PROCESSOR void hypersingular(std::span<const StarTriangle> star, std::size_t block,
                                      const TriangleBlock& targets, double poisson, std::array<MatrixRows, 3>& result) {
  bodies::hypersingular<QuickRoot>(star, block, targets, poisson, result);
}

FOR_EACH_PROCESSOR void double_layer(std::span<const StarTriangle> star, std::size_t block, double poisson,
                                     MatrixRows& result) {
  bodies::double_layer<QuickRoot>(star, block, poisson, result);
}

}  // namespace

Loops vector_loops() { return {far_pairs, one_pair, hypersingular, double_layer}; }

}  // namespace cleave::bem
