/// \file
/// The words of MTL that its reader and its writer share: those of Wavefront's manual, and the usual ones for PBR.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "mesh/cell_list.h"

namespace cleave::io::polygons {

/// Goes before MTL's own words among a material's extras and its textures' roles.
inline constexpr std::string_view mtl_prefix = "mtl:";
inline std::string mtl_key(std::string_view word) { return std::string(mtl_prefix).append(word); }

struct MtlMap {
  std::string_view keyword, role;
};
/// The maps that other formats have too.
inline constexpr std::array<MtlMap, 3> mtl_maps{{{"map_Kd", "colour"}, {"map_Ke", "emission"}, {"norm", "normal"}}};

struct MtlOption {
  std::string_view name;
  int most_arguments = 1;
};
inline constexpr std::array<MtlOption, 14> mtl_options{{{"-blendu"},
                                                        {"-blendv"},
                                                        {"-bm"},
                                                        {"-boost"},
                                                        {"-cc"},
                                                        {"-clamp"},
                                                        {"-colorspace"},
                                                        {"-imfchan"},
                                                        {"-mm", 2},
                                                        {"-o", 3},
                                                        {"-s", 3},
                                                        {"-t", 3},
                                                        {"-texres"},
                                                        {"-type"}}};

/// One of the two maps that a "metallic_roughness" texture is, with the channel that glTF gives it.
struct MtlChannel {
  std::string_view keyword, channel;
};
inline constexpr MtlChannel mtl_roughness{"map_Pr", "g"};
inline constexpr MtlChannel mtl_metallic{"map_Pm", "b"};

inline mesh::Texture channel_of(mesh::Texture texture, const MtlChannel& map) {
  texture.role = mtl_key(map.keyword);
  texture.extras[mtl_key("-imfchan")] = map.channel;
  return texture;
}

}  // namespace cleave::io::polygons
