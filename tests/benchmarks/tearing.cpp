#include "benchmarks/tearing.h"

#include <memory>

#include "math/bounds.h"
#include "support/environment.h"
#include "support/scenes.h"

namespace cleave::test {
namespace {

scene::Description scene_for(const Cloth& cloth, const std::string& more = "") {
  return scene_of(fmt::format(R"([simulation]
integrator = "{}"
[[body]]
sheet = [1, 1]
resolution = {}
cells = "{}"
material = {{ young = 1e5, density = 100, strength = 1e30 }}
interactions = ["stretch", "linear_shear", "linear_bending"]
stiffness = {{ stretch = 60, linear_shear = 43, linear_bending = 10 }}
load = [{{ relative_box = [[0, 1, 0], [0, 1, 1]], displacement = [0, 0, 0] }},
        {{ relative_box = [[1, 1, 0], [1, 1, 1]], displacement = [0, 0, 0] }}]
tear = {{ criterion = "{}"{} }})",
                              cloth.integrator, cloth.side, cloth.cells, cloth.criterion, more));
}

/// Libraries that are compared must agree on this: the mean fall, in units of what free fall would give, to four
/// digits.
std::size_t digest(std::span<const Vec3> points, double time) {
  double height = 0;
  for (const Vec3& point : points) height += point[1] / static_cast<double>(points.size());
  return std::lround(-1e4 * height / (9.81 / 2 * time * time));
}

class PlainCloth {
 public:
  PlainCloth(int side, double viscosity) : viscosity_(viscosity) {
    const std::uint32_t row = side + 1;
    for (std::uint32_t k = 0; k < row * row; ++k) {
      const std::uint32_t i = k % row;
      const std::uint32_t j = k / row;
      x.push_back({1.0 * i / side - 0.5, 1.0 * j / side - 0.5, 0});
      w_.push_back(side * side / 0.1 * (i % side == 0 ? 2 : 1) * (j % side == 0 ? 2 : 1));
      if (i > 0) add(k - 1, k, 60);
      if (j > 0) add(k - row, k, 60);
      if (i > 0 && j > 0) add(k - row - 1, k, 43);
      if (i > 0 && j > 0) add(k - row, k - 1, 43);
      // Two inner edges meet at most vertices, and each has a bending spring there.
      if (i > 1 && j > 0) add(k - 2, k, 10);
      if (i > 1 && j + 1 < row) add(k - 2, k, 10);
      if (j > 1 && i > 0) add(k - 2 * row, k, 10);
      if (j > 1 && i + 1 < row) add(k - 2 * row, k, 10);
    }
    v_.resize(x.size());
    f_.resize(x.size());
    pins_ = {{{row * side, x[std::size_t{row} * side]}, {row * row - 1, x.back()}}};
  }

  void step(double dt) {
    for (const Spring& spring : springs_) {
      const Vec3 line = x[spring.b] - x[spring.a];
      const double length = norm(line);
      const double per_length = 1 / length;
      const double rate = dot(v_[spring.b] - v_[spring.a], line) * per_length;
      const Vec3 pull = spring.stiffness * (length - spring.rest + viscosity_ * rate) * per_length * line;
      f_[spring.a] += pull;
      f_[spring.b] = f_[spring.b] - pull;
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
      v_[i] += dt * (w_[i] * f_[i] + Vec3{0, -9.81, 0});
      x[i] += dt * v_[i];
      f_[i] = {};
    }
    for (const auto& [i, place] : pins_) {
      x[i] = place;
      v_[i] = {};
    }
  }

  std::vector<Vec3> x;

 private:
  struct Spring {
    std::uint32_t a, b;
    double stiffness, rest;
  };
  void add(std::uint32_t a, std::uint32_t b, double stiffness) {
    springs_.push_back({a, b, stiffness, norm(x[b] - x[a])});
  }

  double viscosity_;
  std::vector<Vec3> v_, f_;
  std::vector<double> w_;
  std::vector<Spring> springs_;
  std::array<std::pair<std::uint32_t, Vec3>, 2> pins_;
};

}  // namespace

Trial cleave_steps(const Cloth& cloth, int steps) {
  const auto body = std::make_shared<SoftBody>(body_of(scene_for(cloth), cloth.threads));
  const physics::Surroundings around;
  body->step(body->stable_step(), around);  // builds the tables
  body->model().tear();
  const auto run = [=] {
    for (int step = 2; step < steps + 2; ++step) {
      body->step(body->stable_step(), around);
      if (step % 4 != 0) body->model().tear();  // a step does so itself at every fourth
    }
    return steps;
  };
  return {run, [=] { return digest(body->model().position.values(), body->time()); }};
}

Trial plain_steps(int side, int steps) {
  const SoftBody twin = body_of(scene_for({side}));
  const double dt = twin.stable_step();
  const auto cloth = std::make_shared<PlainCloth>(side, twin.model().viscosity());
  cloth->step(dt);
  const auto run = [=] {
    for (int step = 0; step < steps; ++step) cloth->step(dt);
    return steps;
  };
  return {run, [=] { return digest(cloth->x, dt * (steps + 1)); }};
}

Trial cleave_tears(int side) {
  // Any sweep repairs every table. This one's own is empty, so it costs nothing else.
  static const TempDir folder;
  const std::string module = folder.write("tears.clv", R"(dimension 2 import tearing
    rule nowhere on edge { match hook e<> -0- e }
    script split_and_repair(v: dart, normal: vec3) -> int { let opened = split_vertex(v, normal) sweep nowhere return opened })");
  const auto body = std::make_shared<SoftBody>(body_of(scene_for(
      {.side = side, .criterion = "vertex_force"}, ", modification = 'split_and_repair', rules = '" + module + "'")));
  body->step(body->stable_step(), {});
  body->model().tear();
  const auto split = [=](std::uint32_t k) {
    return body->model().modify({8 * (side * (2 + k / 8 * 3) + 2 + k % 8 * 3)}, {1, 0.1, 0});
  };
  split(0);  // the columns grow once
  const auto run = [=] {
    std::size_t done = 0;
    for (std::uint32_t k = 1; k < 64; ++k) done += static_cast<std::size_t>(split(k));
    return done;
  };
  return {run, [] { return std::size_t{0}; }};
}

}  // namespace cleave::test
