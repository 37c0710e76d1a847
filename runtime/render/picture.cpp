#include "render/picture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/bounds.h"
#include "mesh/decompose.h"
#include "render/raster.h"
#include "system/parallel.h"

namespace cleave::render {
namespace {

// All of these were chosen by eye. Colours are linear red, green and blue, from 0 to 1.
constexpr Vec3 background{0.93, 0.93, 0.92};
constexpr Vec3 ground_colour{0.88, 0.88, 0.87};
constexpr Vec3 scenery_colour{0.45, 0.45, 0.47};
constexpr Vec3 label_colour{0.08, 0.08, 0.09};
constexpr double crack_saturation = 0.55;  // a crack has this share of its piece's colour, plus the tint
constexpr Vec3 crack_tint{0.36, 0.35, 0.33};

constexpr Vec3 key_colour{0.98, 0.93, 0.85};
constexpr Vec3 fill_colour{0.17, 0.2, 0.25};
constexpr double sky_light = 0.17;     // on an upright face
constexpr double sky_gradient = 0.07;  // more on a face that looks up, and less on one that looks down
constexpr double gloss_strength = 0.1;
constexpr int gloss_squarings = 5;        // which make the exponent 32
constexpr Vec3 sunlight{0.25, -1, -0.2};  // the way to a point's shadow, for each unit of its height
constexpr double shadow_brightness = 0.62;

constexpr double flatness = 0.97;              // a mesh is flat if its area vectors add up to this share of its area
constexpr double flat_tilt = 0.4;              // the weight of the usual view, beside a flat mesh's normal
constexpr double overhead = 0.95;              // the sine of the elevation from which y cannot serve as up
constexpr double spared_share = 0.03;          // of a later panel's area, which may be out of view at each side
constexpr double filled_share = 0.88;          // of a panel's width or height
constexpr double least_extent = 1e-300;        // keeps the scale of a single point finite
constexpr std::size_t sampled_cells = 20'000;  // at most so many decide the extent

struct Stroke {
  double thickness;   // pixels
  double brightness;  // a factor on the colour beneath
};
constexpr Stroke inner_stroke{0.7, 0.5};
constexpr Stroke border_stroke{1.3, 0.25};
constexpr double legible_edge = 9;       // pixels; inner edges are drawn if the mean edge is longer
constexpr int most_smoothed_faces = 64;  // around one point; bounds the cost at the centre of a large fan
constexpr double hollow_radius = 0.025;  // of a panel's shorter side

/// A warm key light at the upper left, a cool fill at the right, and the sky. The viewer looks along -z.
/// With n the normal, l a light's direction and h the direction halfway between the key light and the viewer:
///   colour (sum over the lights of their colour times max(n . l, 0) + sky) + gloss_strength max(n . h, 0)^32.
Vec3 lit(const Vec3& colour, const Vec3& normal) {
  static const Vec3 key = normalized({-0.55, 0.6, 0.58});
  static const Vec3 fill = normalized({0.8, -0.1, 0.45});
  static const Vec3 halfway = normalized(key + Vec3{0, 0, 1});

  const Vec3 light = std::max(dot(normal, key), 0.0) * key_colour + std::max(dot(normal, fill), 0.0) * fill_colour +
                     (sky_light + sky_gradient * normal[1]) * Vec3{1, 1, 1};

  double gloss = std::max(dot(normal, halfway), 0.0);
  for (int squaring = 0; squaring < gloss_squarings; ++squaring) gloss *= gloss;
  gloss *= gloss_strength;
  return {colour[0] * light[0] + gloss, colour[1] * light[1] + gloss, colour[2] * light[2] + gloss};
}

/// From above and to the right, but nearly face on for a flat mesh.
Vec3 default_view(const mesh::CellList& mesh) {
  Vec3 facing{};
  double area = 0;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (!mesh.components.empty() && mesh.components[cell] >= scenery) continue;
    const Vec3 vector = mesh::area_vector(mesh.points, mesh.corners(cell));
    facing += (dot(vector, facing) < 0 ? -1 : 1) * vector;
    area += norm(vector);
  }

  const Vec3 usual = normalized({0.5, 0.4, 1});
  if (area == 0 || norm(facing) < flatness * area) return usual;
  return (dot(facing, usual) < 0 ? -1 : 1) * normalized(facing) + flat_tilt * usual;
}

/// Orthographic. It is fitted to all of the first panel and to most of the others: scraps may fly off.
class Camera {
 public:
  Camera(const std::vector<Panel>& panels, const PictureOptions& options) {
    back_ = normalized(options.view ? *options.view : default_view(panels.at(0).surface));
    right_ = normalized(cross(std::abs(back_[1]) < overhead ? Vec3{0, 1, 0} : Vec3{0, 0, -1}, back_));
    up_ = cross(back_, right_);

    math::Bounds seen;
    for (const Panel& panel : panels) seen.add(extent_of(panel.surface, &panel == panels.data() ? 0 : spared_share));
    const auto [low, high] = seen;
    centre_ = 0.5 * (low + high);
    scale_ = filled_share / std::max({(high[0] - low[0]) / options.panel_width,
                                      (high[1] - low[1]) / options.panel_height, least_extent});
  }

  Vec3 turned(const Vec3& v) const { return {dot(v, right_), dot(v, up_), dot(v, back_)}; }
  Vec3 project(const Vec3& point, const Vec3& panel_centre) const {
    const Vec3 seen = scale_ * (turned(point) - centre_);
    return panel_centre + Vec3{seen[0], -seen[1], seen[2]};
  }

 private:
  /// As seen, without scenery, and without this share of the area at each side.
  math::Bounds extent_of(const mesh::CellList& mesh, double spared) const {
    std::array<std::vector<std::pair<double, double>>, 3> spots;  // a coordinate and its weight
    double total = 0;
    for (std::size_t cell = 0; cell < mesh.size(); cell += 1 + mesh.size() / sampled_cells) {
      if (!mesh.components.empty() && mesh.components[cell] >= scenery) continue;
      const double area = norm(mesh::area_vector(mesh.points, mesh.corners(cell)));
      for (const std::uint32_t corner : mesh.corners(cell)) {
        for (std::size_t k = 0; k < 3; ++k) spots[k].emplace_back(turned(mesh.points[corner])[k], area);
        total += area;
      }
    }

    math::Bounds box;
    system::parallel_for(3, [&](std::size_t k) {
      std::ranges::sort(spots[k]);
      double below = 0;
      for (const auto& [x, weight] : spots[k]) {
        if (spared == 0 || (below + weight >= spared * total && below <= (1 - spared) * total)) {
          box.low[k] = std::min(box.low[k], x);
          box.high[k] = x;
        }
        below += weight;
      }
    });
    return box;
  }

  Vec3 back_, right_, up_, centre_;
  double scale_;
};

class Painter {
 public:
  Painter(const mesh::CellList& mesh, const Camera& camera, const Vec3& panel_centre)
      : mesh_(mesh), camera_(camera), centre_(panel_centre), last_corner_(mesh.points.size(), abi::none) {
    for (const Vec3& point : mesh.points) screen_.push_back(camera.project(point, panel_centre));
    for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
      normals_.push_back(normalized(camera.turned(mesh::area_vector(mesh.points, mesh.corners(cell)))));
      for (const std::uint32_t point : mesh.corners(cell)) {
        around_.emplace_back(cell, std::exchange(last_corner_[point], around_.size()));
      }
    }
  }

  /// The ground comes first, and takes the shadows of the rest. Faces that look away come last, so most are hidden.
  void faces(Raster& raster) const {
    const auto floor = std::ranges::find(mesh_.components, ground);
    for (std::size_t cell = floor - mesh_.components.begin(); cell < mesh_.components.size(); ++cell) {
      if (component(cell) == ground) face(raster, cell);
    }
    if (floor != mesh_.components.end())
      shadows(raster, mesh_.points[mesh_.corners(floor - mesh_.components.begin())[0]][1]);

    for (const bool is_back : {false, true}) {
      for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
        if (component(cell) != ground && (normals_[cell][2] < 0) == is_back) face(raster, cell);
      }
    }
  }

  void edges(Raster& raster, std::optional<bool> all) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> sides;
    std::vector<std::uint32_t> unpaired(mesh_.points.size(), 0);  // zero where every edge comes twice
    double length = 0;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const mesh::CornerList corners = mesh_.corners(cell);
      for (std::size_t k = 0; k < corners.size() && component(cell) != ground; ++k) {
        const auto [a, b] = sides.emplace_back(std::minmax(corners[k], corners[(k + 1) % corners.size()]));
        length += norm(screen_[a] - screen_[b]);
        unpaired[a] ^= b + 1;
        unpaired[b] ^= a + 1;
      }
    }

    // An edge that comes once is a border or a crack, and is always drawn.
    const bool inner_too = all.value_or(length > legible_edge * static_cast<double>(sides.size()));
    if (!inner_too)
      std::erase_if(sides, [&](const auto& side) { return unpaired[side.first] == 0 || unpaired[side.second] == 0; });

    std::ranges::sort(sides);
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const bool is_inner = k + 1 < sides.size() && sides[k + 1] == sides[k];
      const Stroke& stroke = is_inner ? inner_stroke : border_stroke;
      if (inner_too || !is_inner)
        raster.line(screen_[sides[k].first], screen_[sides[k].second], stroke.thickness, stroke.brightness);
      if (is_inner) ++k;
    }
  }

 private:
  std::uint32_t component(std::size_t cell) const { return mesh_.components.empty() ? 0 : mesh_.components[cell]; }

  template <class Visit>
  void for_each_triangle(std::size_t cell, const Visit& visit) const {
    const mesh::CornerList corners = mesh_.corners(cell);
    if (corners.size() == 3) return visit(std::array{corners[0], corners[1], corners[2]});
    for (const auto& triangle : mesh::triangulate(mesh_.points, corners)) visit(triangle);
  }

  void face(Raster& raster, std::size_t cell) const {
    for_each_triangle(cell, [&](const std::array<std::uint32_t, 3>& triangle) {
      std::optional<std::array<Vec3, 3>> at;
      const auto shade = [&](const Vec3& w) {
        if (component(cell) == ground) return background;
        if (!at)
          at = {smooth_normal(cell, triangle[0]), smooth_normal(cell, triangle[1]), smooth_normal(cell, triangle[2])};
        return lit(colour_of(component(cell), cracks_ != nullptr && cracks_->values[cell] != 0),
                   (normals_[cell][2] < 0 ? -1 : 1) * normalized(w[0] * (*at)[0] + w[1] * (*at)[1] + w[2] * (*at)[2]));
      };
      raster.triangle({screen_[triangle[0]], screen_[triangle[1]], screen_[triangle[2]]}, std::cref(shade));
    });
  }

  void shadows(Raster& raster, double level) const {
    std::vector<Vec3> cast(mesh_.points.size());
    std::ranges::transform(mesh_.points, cast.begin(), [&](const Vec3& point) {
      return camera_.project(point + (point[1] - level) * sunlight, centre_);
    });
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      if (component(cell) == ground) continue;
      for_each_triangle(cell, [&](const auto& triangle) {
        raster.shadow({cast[triangle[0]], cast[triangle[1]], cast[triangle[2]]}, shadow_brightness);
      });
    }
  }

  Vec3 smooth_normal(std::size_t cell, std::uint32_t point) const {
    Vec3 sum{};
    int count = 0;
    for (std::uint32_t corner = last_corner_[point]; corner != abi::none && ++count < most_smoothed_faces;
         corner = around_[corner].second) {
      const Vec3& other = normals_[around_[corner].first];
      if (dot(other, normals_[cell]) > crease_cosine) sum += other;
    }
    return norm(sum) > 0 ? normalized(sum) : normals_[cell];
  }

  const mesh::CellList& mesh_;
  const mesh::Field* cracks_ = mesh::find_ints(mesh_.cell_data, "crack");
  const Camera& camera_;
  Vec3 centre_;
  std::vector<Vec3> screen_, normals_;
  // The corners at each point, as linked lists of a cell and the corner before.
  std::vector<std::uint32_t> last_corner_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> around_;
};

}  // namespace

Vec3 colour_of(std::uint32_t component, bool is_crack) {
  constexpr std::array<Vec3, palette_size> palette{{{0.16, 0.36, 0.72},
                                                    {0.90, 0.36, 0.08},
                                                    {0.18, 0.52, 0.22},
                                                    {0.76, 0.12, 0.13},
                                                    {0.42, 0.26, 0.66},
                                                    {0.88, 0.64, 0.10},
                                                    {0.10, 0.56, 0.58},
                                                    {0.84, 0.32, 0.52},
                                                    {0.44, 0.26, 0.14},
                                                    {0.50, 0.62, 0.14}}};

  if (component == ground) return ground_colour;
  const Vec3 colour = component >= scenery ? scenery_colour : palette[component % palette.size()];
  return is_crack ? crack_saturation * colour + crack_tint : colour;
}

std::string draw_png(const std::vector<Panel>& panels, const PictureOptions& options) {
  constexpr double label_left = 10;    // pixels
  constexpr double label_top = 8;      // pixels
  constexpr double label_scale = 1.5;  // pixels for each dot of the font

  const std::size_t columns = std::min<std::size_t>(panels.size(), options.columns);
  const std::size_t rows = (panels.size() + columns - 1) / columns;
  const std::size_t stride = 3 * columns * options.panel_width;
  std::vector<unsigned char> image(stride * rows * options.panel_height);

  const Camera camera(panels, options);
  system::parallel_for(rows * columns, [&](std::size_t k) {
    Raster raster(options.panel_width, options.panel_height, background);
    if (k < panels.size()) {
      const Painter painter(panels[k].surface, camera, {options.panel_width / 2.0, options.panel_height / 2.0, 0});
      painter.faces(raster);
      painter.edges(raster, options.edges);
      raster.shade_hollows(hollow_radius * std::min(options.panel_width, options.panel_height));
      raster.label(panels[k].label, label_left, label_top, label_scale, label_colour);
    }
    raster.resolve(&image[k / columns * options.panel_height * stride + k % columns * stride / columns], stride);
  });

  return encode_png(image, static_cast<int>(columns) * options.panel_width,
                    static_cast<int>(rows) * options.panel_height);
}

}  // namespace cleave::render
