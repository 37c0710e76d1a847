#include "run/variant_name.h"

#include <fmt/format.h>

#include "cleave/error.h"
#include "io/mesh_sources.h"
#include "math/noise.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

constexpr std::size_t longest_readable_name = 48;

std::uint64_t hash_of(std::string_view bytes) {
  std::uint64_t hash = 0;
  for (const char c : bytes) hash = math::mix(hash, static_cast<unsigned char>(c));
  return hash;
}

/// The values, with one underscore for each stretch of characters that a shell or a file system might mind.
std::string readable_name(const std::vector<VariedValue>& values) {
  std::string name;
  for (const VariedValue& value : values) {
    for (const char c : value.typed + "_") {
      const bool is_kept = std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '-' || (c == '.' && !name.empty());
      if (is_kept) {
        name += c;
      } else if (!name.empty() && name.back() != '_') {
        name += '_';
      }
    }
  }
  return name.substr(0, longest_readable_name);
}

}  // namespace

std::string VariantNamer::name_of(const Variant& variant, const std::vector<SceneFile>& files) {
  std::uint64_t files_hash = 0;
  for (const SceneFile& file : files) {
    for (const std::uint64_t hash : hashes_of(file)) files_hash = math::mix(files_hash, hash);
  }

  const std::uint64_t top_48_bits = (hash_of(variant.scene) ^ files_hash) >> 16;
  return fmt::format("run_{}{:012x}", readable_name(variant.values), top_48_bits);
}

std::vector<std::filesystem::path> VariantNamer::sources_of(const SceneFile& file) const {
  if (file.key == "mesh") return io::mesh_sources(file.path);
  if (file.key == "rules") return rule_sources_(file.path);
  return {file.path};
}

const std::vector<std::uint64_t>& VariantNamer::hashes_of(const SceneFile& file) {
  const auto [entry, is_new] = known_.try_emplace({file.key, file.path});
  std::vector<std::uint64_t>& hashes = entry->second;
  if (!is_new) return hashes;

  try {
    for (const std::filesystem::path& source : sources_of(file)) hashes.push_back(hash_of(system::read_bytes(source)));
  } catch (const InputError&) {
    hashes.clear();
  }
  return hashes;
}

}  // namespace cleave::run
