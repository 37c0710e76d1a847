#include <sys/resource.h>

#include <fstream>

#include "sections.h"

namespace cleave::test {
namespace {

/// The share of fragments that are larger than a volume, beside Mott's exp(-cbrt(6 V / mean)).
std::string mott_plot(const std::vector<double>& shares) {
  const auto count = static_cast<double>(shares.size());
  const auto point = [](double share, double larger) {
    return fmt::format("{:.1f},{:.1f} ", 60 + 80 * (std::log10(share) + 7), 280 - 260 * larger);
  };
  std::string measured;
  std::string mott;
  for (std::size_t k = 0; k < shares.size() && shares[k] > 1e-7; k += 1 + k / 50)
    measured += point(shares[k], static_cast<double>(k + 1) / count);
  for (int k = -70; k <= -10; ++k)
    mott += point(std::pow(10, k / 10.0), std::exp(-std::cbrt(6 * count * std::pow(10, k / 10.0))));
  std::string ticks;
  for (int k = 0; k <= 6; ++k) ticks += fmt::format("<text x='{}' y='298'>1e{}</text>", 60 + 80 * k, k - 7);
  for (int k = 0; k <= 4; ++k) ticks += fmt::format("<text x='40' y='{}'>{}</text>", 284 - 65 * k, k / 4.0);
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='570' height='330' font-body='sans-serif' font-size='13' "
      "text-anchor='middle'>\n<rect width='570' height='330' fill='white'/><g fill='none' stroke-width='2'>"
      "<path d='M60 20V280H540' stroke='black' stroke-width='1'/>\n"
      "<polyline points='{}' stroke='#888' stroke-dasharray='6 4'/>\n<polyline points='{}' stroke='#26a'/></g>\n{}\n"
      "<text x='300' y='320'>share of the body's volume</text><text x='420' y='40'>share of fragments that are "
      "larger</text><text x='420' y='60' fill='#26a'>{} fragments</text><text x='420' y='80' fill='#888'>Mott's "
      "law</text>\n</svg>\n",
      mott, measured, ticks, shares.size());
}

/// Pieces that pop out of each other would raise it.
double mechanical_energy(const rigid::World& world) {
  double sum = 0;
  for (const rigid::Fragment& fragment : world.fragments()) {
    if (fragment.is_broken || world.bodies()[fragment.body].is_driven) continue;
    const mesh::MassSum& mass = fragment.piece->mass();
    const auto& [pose, velocity, spin] = fragment.after;
    const Vec3 own_spin = transposed(pose.rotation) * spin;
    sum += mass.mass() * (9.81 * pose(mass.centre())[1] + dot(velocity, velocity) / 2) +
           dot(own_spin, mass.inertia() * own_spin) / 2;
  }
  return sum;
}

}  // namespace

void measure_shot() {
  Stage stage(fmt::format(R"(simulation = {{ ground = 0.214 }}
    [[body]]
    mesh = '{}'
    scale = 6.5
    method = "bem"
    material = {{ young = 2.5e10, density = 2300, strength = 3e5, toughness = 3e4 }}
    smallest_piece = 0.01
    bem = {{ mode = "fast", triangles = 1500, voxel = 0.004, crack_edge = 0.018, max_cracks = 700 }}
    [[body]]
    sphere = 0.06
    position = [-0.05, 0.55, -0.6]
    velocity = [0, 0, 80]
    method = "rigid"
    material = {{ young = 2e11, density = 7800, strength = 4e8 }})",
                          shared_file("meshes/bunny.off")->string()));
  double lowest = math::Bounds::huge;
  double rise = 0;
  const double seconds = seconds_of([&] {
    for (int step = 0; step < 500; ++step) {
      stage.world().step(0.002);
      const double energy = mechanical_energy(stage.world());
      lowest = std::min(lowest, energy);
      rise = std::max(rise, energy / lowest - 1);
    }
  });
  fmt::print("the energy never rises by more than {:.2g}%\n", 100 * rise);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print(
      "{} fragments; 500 steps to t = {:.2f} s take {:.3g} s and {:.2f} GB; rigid bodies {:.0f}%; volume off by "
      "{:.2g}\n{}\n",
      stage.count(), stage.world().time(), seconds, 1e-6 * static_cast<double>(usage.ru_maxrss),
      100 * stage.world().seconds().at("rigid") / seconds, stage.volume_error(), listed(stage.world().seconds()));
  std::vector<double> shares;
  for (const rigid::Fragment* each : stage.fragments())
    shares.push_back(each->piece->mass().volume() / stage.world().bodies()[0].volume);
  std::ofstream(binary_dir() / "mott.svg") << mott_plot(shares);
}

}  // namespace cleave::test
