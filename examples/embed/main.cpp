#include <cstdio>

#include "studs.clv.h"

int main() {
  try {
    cleave::GMap map(2);
    studs_rules::Operators rules(map);
    const cleave::Dart triangle{rules.create_triangle({3, 0, 0}, {0, 3, 0}, {0, 0, 3})->index};
    rules.stud(triangle, 1.0);
    const auto studded = rules.sweep_stud(0.25, studs_rules::Operators::stud_point::inwards);
    std::printf("studded %d, faces %zu, farthest %g\n", static_cast<int>(studded),
                map.cells(cleave::Orbit::face(2)).size(), rules.farthest());
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
