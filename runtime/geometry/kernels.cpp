#include "geometry/kernels.h"

#include <Eigen/Eigenvalues>

namespace cleave::geometry {
namespace {

/// Of the symmetric part; the eigenvalues come in rising order.
Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> decompose(const Value& tensor, Eigen::DecompositionOptions options) {
  const Eigen::Map<const Eigen::Matrix3d> m(std::get<Mat3>(tensor).data());
  if (!m.allFinite()) throw InputError("the tensor is not finite");
  const Eigen::Matrix3d symmetric = (m + m.transpose()) / 2;
  return Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(symmetric, options);
}

Value principal_value(std::span<const Value> arguments) {
  return decompose(arguments[0], Eigen::EigenvaluesOnly).eigenvalues()[2];
}

Value principal_direction(std::span<const Value> arguments) {
  Eigen::Vector3d direction = decompose(arguments[0], Eigen::ComputeEigenvectors).eigenvectors().col(2);
  Eigen::Index largest = 0;
  direction.cwiseAbs().maxCoeff(&largest);
  if (direction[largest] < 0) direction = -direction;
  return Vec3{direction.x(), direction.y(), direction.z()};
}

}  // namespace

Kernels standard_kernels() {
  return {{"principal_value", {{ValueType::Mat3}, ValueType::Real, principal_value}},
          {"principal_direction", {{ValueType::Mat3}, ValueType::Vec3, principal_direction}}};
}

}  // namespace cleave::geometry
