#include "sections.h"

int main(int argc, char** argv) {
  using namespace cleave::test;
  const std::vector<std::pair<std::string, void (*)()>> sections{
      {"fem", measure_fem},       {"solvers", measure_solvers}, {"sph", measure_sph},  {"bem", measure_bem},
      {"fast", measure_fast_bem}, {"detail", measure_detail},   {"shot", measure_shot}};
  try {
    if (!shared_file("meshes/bunny.off")) throw std::runtime_error("these need the public meshes, in $CLEAVE_SHARED");
    for (const auto& [name, measure] : sections) {
      if (argc > 1 && std::count(argv + 1, argv + argc, name) == 0) continue;
      fmt::print("== {}\n", name);
      measure();
      std::fflush(stdout);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
