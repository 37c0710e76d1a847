// Each interaction against its energy, written here from the list of cells.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <Eigen/Dense>
#include <set>

#include "math/random.h"
#include "mesh/export_map.h"
#include "support/scenes.h"

namespace cleave::test {
namespace {

using mesh::CornerList;
using Index = std::uint32_t;

constexpr double stiffness = 7;
constexpr double poisson = 0.3;
constexpr double thickness = 0.1;

double angle(const Vec3& u, const Vec3& v) { return std::acos(dot(normalized(u), normalized(v))); }

class Energy {
 public:
  explicit Energy(const GMap& map)
      : now_(mesh::export_map(map)), rest_(mesh::export_map(map, {.position = "rest_position"})) {}

  double of(const std::string& interaction) {
    for (std::size_t cell = 0; cell < now_.size(); ++cell) {
      const CornerList corners = rest_.corners(cell);
      if (interaction == "corotational") add_element(corners);
      if (interaction == "volume_shear") {
        for (std::size_t k = 0; k < 4; ++k) add_spring(corners[k], corners[4 + (k + 2) % 4]);
      }
      rest_.for_each_face(cell, [&](CornerList face) {
        for (std::size_t k = 0; k < face.size(); ++k) {
          const auto at = [&](std::size_t step) { return face[(k + step) % face.size()]; };
          add_side(interaction, {at(face.size() - 1), at(0), at(1), at(2)}, face.size());
        }
      });
    }
    return total_;
  }

 private:
  /// The side is from [1] to [2].
  using Side = std::array<Index, 4>;

  template <class Measure>
  void add(Measure measure) {
    total_ += stiffness / 2 * std::pow(measure(now_.points) - measure(rest_.points), 2);
  }
  void add_spring(Index a, Index b) {
    add([&](const auto& x) { return norm(x[a] - x[b]); });
  }

  void add_side(const std::string& interaction, const Side& side, std::size_t arity) {
    if (interaction == "stretch" && edges_.insert(std::minmax(side[1], side[2])).second) add_spring(side[1], side[2]);
    if (interaction == "linear_shear" && arity == 4 && side[0] < side[2]) add_spring(side[0], side[2]);
    if (interaction == "angular_shear")
      add([&](const auto& x) { return angle(x[side[0]] - x[side[1]], x[side[2]] - x[side[1]]); });
    sides_[{side[1], side[2]}] = side;
    if (!sides_.contains({side[2], side[1]})) return;
    const Side twin = sides_[{side[2], side[1]}];
    if (interaction == "linear_bending") {
      add_spring(side[0], twin[3]);
      add_spring(side[3], twin[0]);
    }
    if (interaction != "angular_bending") return;
    add([&](const auto& x) {
      const auto normal = [&](const Side& s) {
        return normalized(cross(x[s[2]] - x[s[1]], 0.5 * (x[s[0]] + x[s[3]]) - x[s[1]]));
      };
      return std::asin(dot(cross(normal(side), normal(twin)), normalized(x[side[2]] - x[side[1]])));
    });
  }

  void add_element(CornerList corners) {
    const Eigen::Index n = std::ssize(corners) - 1;
    const auto legs = [&](const std::vector<Vec3>& x) {
      Eigen::MatrixXd matrix(3, n);
      for (Eigen::Index k = 0; k < 3 * n; ++k)
        matrix(k % 3, k / 3) = x[corners[k / 3 + 1]][k % 3] - x[corners[0]][k % 3];
      return matrix;
    };
    // The squared stretches are the eigenvalues of one metric against the other.
    const Eigen::MatrixXd now = legs(now_.points);
    const Eigen::MatrixXd rest = legs(rest_.points);
    const Eigen::MatrixXd metric = rest.transpose() * rest;
    Eigen::ArrayXd stretches = Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd>(now.transpose() * now, metric)
                                   .eigenvalues()
                                   .array()
                                   .sqrt();
    if (n == 3 && now.determinant() * rest.determinant() < 0) stretches[0] *= -1;
    const double mu = stiffness / (2 * (1 + poisson));
    const double lambda = stiffness * poisson / (n == 2 ? 1 - poisson * poisson : (1 + poisson) * (1 - 2 * poisson));
    total_ += std::sqrt(metric.determinant()) * (n == 2 ? thickness / 2 : 1.0 / 6) *
              (mu * (stretches - 1).square().sum() + lambda / 2 * std::pow((stretches - 1).sum(), 2));
  }

  mesh::CellList now_, rest_;
  std::set<std::pair<Index, Index>> edges_;
  std::map<std::pair<Index, Index>, Side> sides_;
  double total_ = 0;
};

class Forces : public testing::TestWithParam<std::pair<std::string, std::string>> {
 protected:
  static SoftBody make(double damping) {
    const auto& [interaction, cells] = GetParam();
    const std::string shape = cells.ends_with("hedra") ? "box = [1, 0.9, 0.5]\nresolution = 2"
                                                       : "sheet = [1, 0.8]\nresolution = 3\nthickness = 0.1";
    return body_of(
        scene_of(fmt::format("[[body]]\n{}\ncells = '{}'\nmaterial = 'cloth'\ndamping = {}\ninteractions = "
                             "['{}']\nstiffness = {{ {} = {} }}",
                             shape, cells, damping, interaction, interaction, stiffness)));
  }
  void shake(std::span<Vec3> values, double reach) {
    for (Vec3& value : values) value += reach * Vec3{random.real() - 0.5, random.real() - 0.5, random.real() - 0.5};
  }
  static std::vector<Vec3> forces(SoftBody& body) {
    body.model().add_forces();
    const auto column = body.model().force.values();
    std::vector<Vec3> found(column.begin(), column.end());
    std::ranges::fill(column, Vec3{});
    return found;
  }
  static void expect_gradient(SoftBody& body) {
    const auto x = body.model().position.values();
    const std::vector<Vec3> f = forces(body);
    double largest = 0;
    for (std::size_t k = 0; k < 3 * x.size(); ++k) {
      const auto energy_at = [&](double offset) {
        const double kept = std::exchange(x[k / 3][k % 3], x[k / 3][k % 3] + offset);
        const double energy = Energy(body.map()).of(GetParam().first);
        x[k / 3][k % 3] = kept;
        return energy;
      };
      ASSERT_NEAR(f[k / 3][k % 3], (energy_at(-1e-6) - energy_at(1e-6)) / 2e-6, 1e-6) << k;
      largest = std::max(largest, norm(f[k / 3]));
    }
    EXPECT_GT(largest, 1e-2);
  }

  math::Random random{3};
};

TEST_P(Forces, AreTheGradientOfTheEnergy) {
  SoftBody body = make(0);
  shake(body.model().position.values(), 0.06);
  expect_gradient(body);
}

TEST_P(Forces, StopWhereTheirPatternIsTorn) {
  SoftBody body = make(0);
  shake(body.model().position.values(), 0.06);
  forces(body);
  for (const Vec3& normal : {Vec3{1, 0.1, 0.2}, Vec3{0.1, 1, 0.3}}) {
    for (const Dart dart : body.map().darts()) body.model().modify(dart, normal);
  }
  ASSERT_GT(pieces(body), 2);
  double total = 0;
  for (const Vec3& force : forces(body)) total += norm(force);
  const bool all_apart = pieces(body) == body.map().cells(Orbit::cell(body.map().dimension())).size();
  if (GetParam().first.ends_with("bending") && all_apart) {
    EXPECT_EQ(total, 0);
  } else if (GetParam().first != "stretch") {  // whose springs share the stiffness of the edge that they were one in
    expect_gradient(body);
  }
}

TEST_P(Forces, VanishInARigidMotion) {
  SoftBody body = make(1);
  const auto x = body.model().position.values();
  const Eigen::AngleAxisd turn(2.5, Eigen::Vector3d(1, 2, 3).normalized());
  for (std::size_t i = 0; i < x.size(); ++i) {
    Eigen::Map<Eigen::Vector3d> point(x[i].data());
    point = turn * Eigen::Vector3d(point) + Eigen::Vector3d(4, 5, 6);
    body.model().velocity.values()[i] = cross({3, -1, 2}, x[i]) + Vec3{1, 1, 0};
  }
  for (const Vec3& force : forces(body)) EXPECT_LT(norm(force), 1e-11);
}

TEST_P(Forces, DampWithNoNetForceOrTorque) {
  SoftBody body = make(1);
  shake(body.model().position.values(), 0.06);
  const std::vector<Vec3> elastic = forces(body);
  shake(body.model().velocity.values(), 1);
  const std::vector<Vec3> f = forces(body);
  Vec3 total{};
  Vec3 torque{};
  double power = 0;
  for (std::size_t i = 0; i < f.size(); ++i) {
    total += f[i];
    torque += cross(body.model().position.values()[i], f[i]);
    power += dot(f[i] - elastic[i], body.model().velocity.values()[i]);
  }
  EXPECT_LT(norm(total) + norm(torque), 1e-11);
  EXPECT_LT(power, -1e-3);
}

TEST_P(Forces, AreNoStifferThanTheStepAllows) {
  SoftBody body = make(0);
  const auto x = body.model().position.values();
  const std::vector<Vec3> rest(x.begin(), x.end());
  std::vector<Vec3> mode(x.size());
  shake(mode, 1);
  double squared_frequency = 0;
  for (int iteration = 0; iteration < 300; ++iteration) {  // the power method
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = rest[i] + 1e-7 * mode[i];
    mode = forces(body);
    double size = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      size += std::pow(norm(mode[i] = (1e7 / body.model().mass.values()[i]) * mode[i]), 2);
    squared_frequency = std::sqrt(size);
    for (Vec3& part : mode) part = (1 / squared_frequency) * part;
  }
  EXPECT_THAT(std::sqrt(squared_frequency) / body.model().highest_frequency(),
              testing::AllOf(testing::Gt(0.1), testing::Lt(1.0001)));
}

INSTANTIATE_TEST_SUITE_P(Interactions, Forces,
                         testing::ValuesIn(std::vector<std::pair<std::string, std::string>>{
                             {"stretch", "mixed"},
                             {"stretch", "tetrahedra"},
                             {"linear_shear", "mixed"},
                             {"linear_shear", "hexahedra"},
                             {"angular_shear", "mixed"},
                             {"angular_shear", "hexahedra"},
                             {"volume_shear", "hexahedra"},
                             {"linear_bending", "quads"},
                             {"linear_bending", "mixed"},
                             {"angular_bending", "triangles"},
                             {"angular_bending", "mixed"},
                             {"corotational", "triangles"},
                             {"corotational", "quads"},
                             {"corotational", "tetrahedra"}}),
                         [](const auto& each) { return each.param.first + "_" + each.param.second; });

TEST(Corotational, AnInvertedOrFlatSolidSpringsBack) {
  for (const double squeeze : {-0.6, 0.0}) {
    const scene::Description scene = scene_of(
        "[simulation]\ngravity = [0, 0, 0]\ndrag = 20\nduration = 2\n[[body]]\nbox = [1, 1, 1]\nresolution = 2\n"
        "method = 'corotational'\nmaterial = 'cloth'\ntear = { criterion = 'none' }");
    SoftBody body = body_of(scene);
    for (Vec3& x : body.model().position.values()) x[1] *= squeeze;
    run(body, scene);
    const auto x = body.model().position.values();
    const auto rest = body.map().column<Vec3>("rest_position").values();
    for (std::size_t i = 0; i < x.size(); ++i) EXPECT_NEAR(norm(x[i] - x[0]), norm(rest[i] - rest[0]), 1e-6) << squeeze;
  }
}

}  // namespace
}  // namespace cleave::test
