/// \file
/// The reference against which the vector loops are tested. The build turns vectorisation off for this file.
#include "methods/bem/loop_bodies.h"

namespace cleave::bem {
namespace {

struct ExactRoot {
  static double inverse(double x) { return 1 / std::sqrt(x); }
};

}  // namespace

Loops scalar_loops() {
  return {bodies::far_pairs<ExactRoot>, bodies::one_pair<ExactRoot>, bodies::hypersingular<ExactRoot>,
          bodies::double_layer<ExactRoot>};
}

}  // namespace cleave::bem
