#include "math/matrix.h"

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <algorithm>
#include <numbers>

namespace cleave::math {
namespace {

using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

Mat3 plain(const Matrix& matrix) {
  Mat3 result;
  std::copy_n(matrix.data(), result.size(), result.begin());
  return result;
}

}  // namespace

Eigensystem eigensystem(const Mat3& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(Eigen::Matrix3d(symmetric.data()));
  Eigensystem result;
  for (int k = 0; k < 3; ++k) {
    result.values[k] = solver.eigenvalues()[k];
    std::copy_n(solver.eigenvectors().col(k).data(), 3, result.vectors[k].begin());
  }
  result.vectors[2] = cross(result.vectors[0], result.vectors[1]);  // so that the frame is right-handed
  return result;
}

/// The roots of the characteristic polynomial of A are mean + 2 p cos(angle / 3 + 2 pi k / 3), and k = 0 is the
/// largest. Here mean = tr A / 3, D = A - mean I, p = sqrt(D : D / 6) and cos(angle) = det(D / p) / 2.
double largest_eigenvalue(const Mat3& symmetric) {
  const double mean = trace(symmetric) / 3;
  const Mat3 deviator = symmetric - mean * identity;
  const double p = std::sqrt(contract(deviator, deviator) / 6);
  if (p == 0) return mean;

  const double angle = std::acos(std::clamp(determinant((1 / p) * deviator) / 2, -1.0, 1.0));
  return mean + 2 * p * std::cos(angle / 3);
}

Mat3 pseudo_inverse(const Mat3& symmetric, double cutoff) {
  const auto [values, vectors] = eigensystem(symmetric);
  Mat3 result{};
  for (std::size_t k = 0; k < 3; ++k) {
    if (values[k] > std::max(cutoff * values[2], 0.0)) result += (1 / values[k]) * outer(vectors[k], vectors[k]);
  }
  return result;
}

Mat3 rotation_from_angles(const Vec3& degrees) {
  const auto about = [&](int axis) {
    return Eigen::AngleAxisd(degrees[axis] * std::numbers::pi / 180, Eigen::Vector3d::Unit(axis));
  };
  return plain((about(2) * about(1) * about(0)).toRotationMatrix());
}

Quaternion to_quaternion(const Mat3& rotation) {
  const Eigen::Quaterniond q = Eigen::Quaterniond(Matrix(rotation.data())).normalized();
  return {q.x(), q.y(), q.z(), q.w()};
}

Mat3 to_rotation(const Quaternion& quaternion) {
  return plain(Eigen::Quaterniond(quaternion.data()).normalized().toRotationMatrix());
}

}  // namespace cleave::math
