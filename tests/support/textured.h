/// \file
/// Texture coordinates and orientations of maps, measured from links and positions alone.
#pragma once

#include <array>
#include <functional>

#include "cleave/gmap.h"

namespace cleave::test {

using Uv = std::array<double, 2>;

/// A linear function of position, with no two coefficients alike.
Uv linear_uv(const Vec3& point);

/// Adds `uv` on corners: linear_uv, moved along u by ten times the number that `chart` gives each cell's centre.
void add_uv(GMap& map, const std::function<int(const Vec3& centre)>& chart = {});

/// The farthest that a corner is from what add_uv would give it now.
double uv_error(const GMap& map, const std::function<int(const Vec3& centre)>& chart = {});

/// The edges of a surface across which `uv` differs at all.
std::vector<Dart> seams_of(const GMap& map);
double seam_length_in_uv(const GMap& map);
/// The sum of the faces' absolute areas in texture space.
double texture_area(const GMap& map);

/// Whether each link that is no loop joins a forward dart to a backward one.
bool is_oriented(const GMap& map);
/// As the face is wound.
Vec3 face_area_vector(const GMap& map, Dart face);
/// By the divergence theorem over the faces that have nothing beyond them, as they are wound.
double volume_inside(const GMap& map);

}  // namespace cleave::test
