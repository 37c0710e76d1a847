/// \file
/// What the readers of a scene's tables share.
#pragma once

#include "scene/description.h"
#include "scene/table.h"

namespace cleave::scene {

inline constexpr Range length_range{1e-9, 1e9, "m"};
inline constexpr Range coordinate_range{-1e9, 1e9, "m"};
inline constexpr Range velocity_range{-1e6, 1e6, "m/s"};
inline constexpr Range stress_range{1e-6, 1e30, "Pa"};
inline constexpr Range friction_range{0, 100, ""};
inline constexpr Range share_range{0, 1, ""};

inline constexpr std::array<std::string_view, 10> simulation_keys{
    "duration", "gravity", "ground", "drag", "seed", "frames", "time_step", "integrator", "friction", "restitution"};

/// The file that a scene in this folder means by a path, which may have been written for Windows.
std::filesystem::path file_meant(const std::filesystem::path& folder, const std::string& written);
std::filesystem::path existing_file(const Table& table, std::string_view key, const Folder& folder);
/// A unit vector.
std::optional<Vec3> read_direction(const Table& table, std::string_view key);

/// Adds each [[body]], and its copies.
void read_bodies(const Table& root, const Folder& folder, Description& scene);

/// The method and every method's table: those of the others may stay, so that `method` is the only edit needed.
void read_methods(const Table& table, const Folder& folder, Body& body);
std::optional<sph::KernelShape> read_kernel(const Table& parent);

}  // namespace cleave::scene
