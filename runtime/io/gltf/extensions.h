/// \file
/// The extensions of glTF that are understood, and the keys under which a Catalogue holds what only glTF has.
#pragma once

#include <array>
#include <string_view>

namespace cleave::io::gltf {

namespace extension {
inline constexpr const char* quantization = "KHR_mesh_quantization";
inline constexpr const char* instancing = "EXT_mesh_gpu_instancing";
inline constexpr const char* texture_transform = "KHR_texture_transform";
inline constexpr const char* webp = "EXT_texture_webp";
inline constexpr const char* basis = "KHR_texture_basisu";
inline constexpr const char* unlit = "KHR_materials_unlit";
inline constexpr const char* emissive_strength = "KHR_materials_emissive_strength";
/// Of these two, the first gives its diffuse colour and texture alone, and the second's lights are counted.
inline constexpr const char* specular_glossiness = "KHR_materials_pbrSpecularGlossiness";
inline constexpr const char* lights = "KHR_lights_punctual";

inline constexpr std::array<std::string_view, 8> understood{quantization, instancing, texture_transform, webp,
                                                            basis,        unlit,      emissive_strength, lights};
}  // namespace extension

namespace extra {
// Of a material.
inline constexpr const char* alpha_mode = "gltf:alphaMode";
inline constexpr const char* alpha_cutoff = "gltf:alphaCutoff";
inline constexpr const char* double_sided = "gltf:doubleSided";
inline constexpr const char* unlit = "gltf:unlit";
// Of a texture.
inline constexpr const char* rotation = "gltf:rotation";
inline constexpr const char* strength = "gltf:strength";  // of occlusion, or the scale of normals
inline constexpr const char* mag_filter = "gltf:magFilter";
inline constexpr const char* min_filter = "gltf:minFilter";
}  // namespace extra

/// glTF counts v from the top of an image, so v' = scale v + offset there has this offset here, and the other way
/// round.
constexpr double flipped_offset(double scale, double offset) { return 1 - scale - offset; }

}  // namespace cleave::io::gltf
