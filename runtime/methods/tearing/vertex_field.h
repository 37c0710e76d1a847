/// \file
/// A vector at each vertex, as an Eigen matrix. Only implicit Euler uses this.
#pragma once

#include <Eigen/Core>

#include "cleave/gmap.h"

namespace cleave::tearing {

/// One row for each value of a column on vertices, whether that is in use or not.
using VertexField = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

/// A view of the column, which is valid until a rule changes the map.
inline Eigen::Map<VertexField> as_field(const Column<Vec3>& column) {
  return {column.values().data()->data(), std::ssize(column.values()), 3};
}

inline Eigen::RowVector3d as_row(const Vec3& vector) { return Eigen::RowVector3d(vector.data()); }

inline Vec3 value_at(const VertexField& field, Eigen::Index vertex) {
  return {field(vertex, 0), field(vertex, 1), field(vertex, 2)};
}

inline double inner_product(const VertexField& a, const VertexField& b) { return a.cwiseProduct(b).sum(); }

}  // namespace cleave::tearing
