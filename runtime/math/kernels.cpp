#include "math/kernels.h"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

namespace cleave::math {
namespace {

using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

Matrix to_matrix(const Value& tensor) {
  Matrix m(std::get<Mat3>(tensor).data());
  if (!m.allFinite()) throw InputError("the tensor is not finite");
  return m;
}

Value to_value(const Matrix& m) {
  Mat3 rows{};
  Eigen::Map<Matrix>(rows.data()) = m;
  return rows;
}

/// Of the symmetric part; the eigenvalues come in rising order.
Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> decompose(const Value& tensor, Eigen::DecompositionOptions options) {
  const Matrix m = to_matrix(tensor);
  const Eigen::Matrix3d symmetric = (m + m.transpose()) / 2;
  return Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(symmetric, options);
}

Value principal_value(std::span<const Value> arguments) {
  return decompose(arguments[0], Eigen::EigenvaluesOnly).eigenvalues()[2];
}

Value principal_direction(std::span<const Value> arguments) {
  Eigen::Vector3d direction = decompose(arguments[0], Eigen::ComputeEigenvectors).eigenvectors().col(2);

  // An eigenvector has no sign of its own, so make its largest component positive.
  Eigen::Index largest = 0;
  direction.cwiseAbs().maxCoeff(&largest);
  if (direction[largest] < 0) direction = -direction;
  return Vec3{direction.x(), direction.y(), direction.z()};
}

/// The rotation R of the polar decomposition F = R S, where F is a deformation gradient and S is symmetric.
Value rotation_of(const Matrix& f) {
  constexpr int most_iterations = 12;
  constexpr double least_determinant = 1e-2;  // a ratio of volumes; a flatter or inverted cell goes to the SVD
  constexpr double converged = 1e-16;         // the squared norm of a step, and so about the error that is left

  // Newton's iteration R <- (R + R^-T) / 2 squares its error each time, and keeps the sign of the determinant.
  // R^-T is the matrix of cofactors over the determinant.
  Matrix r = f;
  for (int k = 0; k < most_iterations; ++k) {
    Matrix cofactors;
    cofactors << r.row(1).cross(r.row(2)), r.row(2).cross(r.row(0)), r.row(0).cross(r.row(1));
    const double determinant = r.row(0).dot(cofactors.row(0));
    if (determinant < least_determinant) break;

    const Matrix change = cofactors * (0.5 / determinant) - 0.5 * r;
    r += change;
    if (change.squaredNorm() < converged) return to_value(r);
  }

  // With F = U D V^T, the singular value decomposition, R = U V^T.
  // An inverted cell is turned back along its thinnest direction (Irving et al. 2004).
  const Eigen::JacobiSVD<Matrix> svd(f, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Matrix u = svd.matrixU();
  if (u.determinant() * svd.matrixV().determinant() < 0) u.col(2) *= -1;
  return to_value(u * svd.matrixV().transpose());
}

/// F is the deformation gradient of a sheet, of rank two, and R its rotation. With stretches s1 and s2, R is the
/// derivative by F of s1 + s2 = sqrt(|F|^2 + 2 A), where A = s1 s2 is the ratio of areas:
///   R = (F + dA/dF) / (s1 + s2),   dA/dF = (|F|^2 F - F F^T F) / A.
Value membrane_rotation(std::span<const Value> arguments) {
  constexpr double collapsed = 1e-9;  // A over |F|^2, below which the triangle is a line and dA/dF is rounding
  const Matrix f = to_matrix(arguments[0]);
  Matrix cofactors;  // s1 s2 times the product of the two normals
  cofactors << f.row(1).cross(f.row(2)), f.row(2).cross(f.row(0)), f.row(0).cross(f.row(1));
  const double area = cofactors.norm();
  const double stretches = std::sqrt(f.squaredNorm() + 2 * area);
  if (area <= collapsed * f.squaredNorm()) return to_value(stretches > 0 ? Matrix(f / stretches) : f);

  const Matrix area_gradient = (f.squaredNorm() * f - f * (f.transpose() * f)) * (1 / area);
  return to_value((f + area_gradient) * (1 / stretches));
}

}  // namespace

Mat3 nearest_rotation(const Mat3& deformation) { return std::get<Mat3>(rotation_of(to_matrix(deformation))); }

}  // namespace cleave::math

cleave::Kernels cleave::standard_kernels() {
  const auto nearest_rotation = [](std::span<const Value> arguments) {
    return math::rotation_of(math::to_matrix(arguments[0]));
  };
  return {{"principal_value", {{ValueType::Mat3}, ValueType::Real, math::principal_value}},
          {"principal_direction", {{ValueType::Mat3}, ValueType::Vec3, math::principal_direction}},
          {"nearest_rotation", {{ValueType::Mat3}, ValueType::Mat3, nearest_rotation}},
          {"membrane_rotation", {{ValueType::Mat3}, ValueType::Mat3, math::membrane_rotation}}};
}
