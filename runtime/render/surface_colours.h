/// \file
/// The colours that a mesh gives its own surface: materials, their textures, and colours on points, corners or faces.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "mesh/appearance.h"
#include "render/mipmap.h"

namespace cleave::render {

/// A sample of a picture, on a triangle within a polygon.
struct SurfaceSample {
  std::size_t cell = 0;
  std::array<std::size_t, 3> corners{};  // the triangle's, as places in all_corners
  Vec3 weights{};                        // barycentric
  std::array<Vec3, 2> steps{};           // how those change from one sample to the next, across and down
};

class SurfaceColours {
 public:
  /// Decodes the images that the faces use, and warns of those that cannot be drawn. The mesh must outlive it.
  SurfaceColours(const mesh::CellList& mesh, const Warn& warn);
  SurfaceColours(const SurfaceColours&) = delete;
  SurfaceColours& operator=(const SurfaceColours&) = delete;
  ~SurfaceColours() = default;

  /// Whether all would be plain white.
  bool empty() const { return !colours_ && !has_paint_; }
  bool has_textures() const { return has_textures_; }

  /// In linear RGB. Nothing where the material cuts the surface out.
  std::optional<Vec3> at(const SurfaceSample& sample) const;

 private:
  /// A texture with all that it needs.
  struct Layer {
    const mesh::Texture* texture = nullptr;
    const Mipmap* image = nullptr;
    const mesh::Attribute* coordinates = nullptr;
  };

  struct Paint {
    Vec3 colour{1, 1, 1};
    std::optional<Layer> base, mask;
    double cutoff = 0;  // the surface is absent where the mask is below this
  };

  std::size_t material_of(std::size_t cell) const;
  void decode_images(const std::vector<const mesh::Texture*>& textures, const Warn& warn);
  std::optional<Layer> layer_for(const mesh::Texture* texture) const;
  Rgba look_up(const Layer& layer, const SurfaceSample& sample) const;

  const mesh::CellList& mesh_;
  const mesh::Field* materials_;
  std::optional<mesh::Attribute> colours_;                // linear
  std::map<std::uint32_t, mesh::Attribute> coordinates_;  // by set
  std::map<std::uint32_t, Mipmap> images_;                // by their place in the catalogue
  std::vector<Paint> paints_;                             // by material; the first is for faces with none
  bool has_paint_ = false, has_textures_ = false;
};

}  // namespace cleave::render
