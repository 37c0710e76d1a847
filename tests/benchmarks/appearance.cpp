// Times textured meshes of 100,000 and 1,000,000 triangles, beside the same meshes without their texture.
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string_view>

#include "cleave/files.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"
#include "support/textured.h"
#include "system/stopwatch.h"

namespace cleave::test {
namespace {

constexpr int repetitions = 5;

/// Returns the seconds that its timed part took.
using Job = std::function<double(const GMap&)>;

Job writing(const std::string& file) {
  return [file](const GMap& map) {
    system::Stopwatch stopwatch;
    write_mesh(map, file, {.warn = [](const std::string&) {}});
    return stopwatch.lap();
  };
}

Job reading(const std::string& file) {
  return [file](const GMap& map) {
    write_mesh(map, file, {.warn = {}});
    system::Stopwatch stopwatch;
    const GMap read = read_mesh(file, {.warn = [](const std::string&) {}});
    return stopwatch.lap();
  };
}

Job sweeping(const std::string& module, const std::string& rule) {
  return [module, rule](const GMap& map) {
    Bound subject(module, map);
    system::Stopwatch stopwatch;
    subject.sweep(rule);
    return stopwatch.lap();
  };
}

/// With seams between eight charts.
GMap textured(GMap map) {
  add_uv(map, [](const Vec3& centre) {
    return (centre[0] > 0 ? 1 : 0) + (centre[1] > 0 ? 2 : 0) + (centre[2] > 0 ? 4 : 0);
  });
  return map;
}

void compare() {
  const TempDir folder;
  const GMap plain = to_map(triangulated(quad_torus(707)));
  const std::array maps{textured(to_map(triangulated(quad_torus(224)))), textured(plain), plain};
  const double to_tenfold = 10.0 * static_cast<double>(maps[0].dart_count()) / static_cast<double>(plain.dart_count());

  std::vector<std::pair<std::string, Job>> jobs{{"loop", sweeping("surface", "loop_step")},
                                                {"split13", sweeping("simplices", "split13")},
                                                {"bisect_edge", sweeping("simplices", "bisect_edge")},
                                                {"catmull_clark", sweeping("surface", "catmull_clark_step")}};
  for (const std::string format : {"obj", "ply", "glb", "gmap"}) {
    jobs.emplace_back("read " + format, reading(folder / ("a." + format)));
    jobs.emplace_back("write " + format, writing(folder / ("a." + format)));
  }

  fmt::print("{:16}{:>14}{:>16}{:>11}\n", "1M triangles", "textured, s", "textured:plain", "10x: time");
  for (const auto& [name, job] : jobs) {
    // In turn, so that a busy moment of the machine falls on all three.
    std::array seconds{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < repetitions; ++round) {
      for (std::size_t k = 0; k < maps.size(); ++k) seconds[k] = std::min(seconds[k], job(maps[k]));
    }
    fmt::print("{:16}{:14.3f}{:16.1f}{:11.1f}\n", name, seconds[1], seconds[1] / seconds[2],
               to_tenfold * seconds[1] / seconds[0]);
  }
}

}  // namespace
}  // namespace cleave::test

int main(int argc, char** argv) {
  // A command gets fresh pages for every large array. Left to itself, the allocator would spare the small mesh alone
  // that cost, from the second round on.
  constexpr int initial_threshold = 128 * 1024;  // bytes; glibc's own, but fixed
  if (argc < 2 || std::string_view(argv[1]) != "--reuse-pages") mallopt(M_MMAP_THRESHOLD, initial_threshold);

  try {
    cleave::test::compare();
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
