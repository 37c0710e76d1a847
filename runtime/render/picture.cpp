#include "render/picture.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <utility>

#include "mesh/decompose.h"
#include "render/camera.h"
#include "render/raster.h"
#include "render/surface_colours.h"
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
constexpr double exposure = 0.8;  // on a mesh's own colours, so that white in full light keeps its shading

struct Stroke {
  double thickness;   // pixels
  double brightness;  // a factor on the colour beneath
};
constexpr Stroke inner_stroke{0.7, 0.5};
constexpr Stroke textured_stroke{0.7, 0.8};  // an inner edge that leaves a texture legible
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

class Painter {
 public:
  Painter(const mesh::CellList& mesh, const SurfaceColours& colours, const Camera& camera, const Vec3& panel_centre)
      : mesh_(mesh),
        colours_(colours),
        camera_(camera),
        centre_(panel_centre),
        last_corner_(mesh.points.size(), abi::none) {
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

    const Stroke& light_stroke = colours_.has_textures() ? textured_stroke : inner_stroke;
    std::ranges::sort(sides);
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const bool is_inner = k + 1 < sides.size() && sides[k + 1] == sides[k];
      const Stroke& stroke = is_inner ? light_stroke : border_stroke;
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

  Vec3 palette_colour(std::size_t cell) const {
    return colour_of(component(cell), cracks_ != nullptr && cracks_->values[cell] != 0);
  }

  /// Faces are lit from whichever side is seen.
  Vec3 normal_at(std::size_t cell, const std::array<Vec3, 3>& corners, const Vec3& weights) const {
    return (normals_[cell][2] < 0 ? -1 : 1) *
           normalized(weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2]);
  }

  void face(Raster& raster, std::size_t cell) const {
    if (component(cell) < scenery && (given_normals_ || !colours_.empty())) {
      face_with_appearance(raster, cell);
      return;
    }

    for_each_triangle(cell, [&](const std::array<std::uint32_t, 3>& triangle) {
      std::optional<std::array<Vec3, 3>> at;
      const auto shade = [&](const Vec3& w) {
        if (component(cell) == ground) return background;
        if (!at)
          at = {smooth_normal(cell, triangle[0]), smooth_normal(cell, triangle[1]), smooth_normal(cell, triangle[2])};
        return lit(palette_colour(cell), normal_at(cell, *at, w));
      };
      raster.triangle({screen_[triangle[0]], screen_[triangle[1]], screen_[triangle[2]]}, std::cref(shade));
    });
  }

  void face_with_appearance(Raster& raster, std::size_t cell) const {
    // The polygon is cut by the numbers of its corners, which are what its data goes by.
    const mesh::CornerList points = mesh_.corners(cell);
    std::vector<Vec3> places(points.size());
    std::ranges::transform(points, places.begin(), [&](std::uint32_t point) { return mesh_.points[point]; });
    std::vector<std::uint32_t> ring(points.size());
    std::iota(ring.begin(), ring.end(), 0);

    for (const auto& [a, b, c] : mesh::triangulate(places, ring)) {
      const std::array on_screen{screen_[points[a]], screen_[points[b]], screen_[points[c]]};
      const std::size_t start = mesh_.starts[cell];
      SurfaceSample sample{cell, {start + a, start + b, start + c}, {}, Raster::weight_steps(on_screen)};

      std::optional<std::array<Vec3, 3>> normals;
      const auto shade = [&](const Vec3& weights) -> std::optional<Vec3> {
        sample.weights = weights;
        const std::optional<Vec3> colour = colours_.empty() ? palette_colour(cell) : colours_.at(sample);
        if (!colour) return std::nullopt;
        if (!normals) normals = corner_normals(sample);
        return lit((colours_.empty() ? 1 : exposure) * *colour, normal_at(cell, *normals, weights));
      };
      raster.triangle_with_holes(on_screen, std::cref(shade));
    }
  }

  /// The mesh's own where it has them, turned to the side from which the face is wound counter-clockwise.
  std::array<Vec3, 3> corner_normals(const SurfaceSample& sample) const {
    std::array<Vec3, 3> normals{};
    for (std::size_t k = 0; given_normals_ && k < 3; ++k) {
      const std::span<const double> given = given_normals_->at(mesh_, sample.cell, sample.corners[k]);
      const Vec3 normal = camera_.turned({given[0], given[1], given[2]});
      if (std::isfinite(norm(normal))) normals[k] = normalized(normal);
    }

    const double side = dot(normals[0] + normals[1] + normals[2], normals_[sample.cell]) < 0 ? -1 : 1;
    for (std::size_t k = 0; k < 3; ++k) {
      const bool is_given = normals[k] != Vec3{};
      normals[k] = is_given ? side * normals[k] : smooth_normal(sample.cell, mesh_.all_corners[sample.corners[k]]);
    }
    return normals;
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
  const SurfaceColours& colours_;
  std::optional<mesh::Attribute> given_normals_ = mesh::find_normals(mesh_);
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

  // Before the threads start, so that warnings come in order.
  std::deque<SurfaceColours> colours;
  for (const Panel& panel : panels) colours.emplace_back(panel.surface, options.warn);

  const Camera camera(panels, options);
  system::parallel_for(rows * columns, [&](std::size_t k) {
    Raster raster(options.panel_width, options.panel_height, background);
    if (k < panels.size()) {
      const Painter painter(panels[k].surface, colours[k], camera,
                            {options.panel_width / 2.0, options.panel_height / 2.0, 0});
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
