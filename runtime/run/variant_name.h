/// \file
/// The name by which a sweep knows a run again.
#pragma once

#include <cstdint>
#include <map>

#include "run/variants.h"

namespace cleave::run {

/// A file that a scene names.
struct SceneFile {
  std::string key;  // "mesh", "rules" or "file"
  std::filesystem::path path;
};

/// Names must stay the same from one version to the next, so that a sweep can go on after an upgrade.
class VariantNamer {
 public:
  explicit VariantNamer(RuleSources rule_sources) : rule_sources_(std::move(rule_sources)) {}

  /// Its values, and a hash of its scene and of every file that its run reads because of these. A file that cannot be
  /// read is left to the run to report.
  std::string name_of(const Variant& variant, const std::vector<SceneFile>& files);

 private:
  std::vector<std::filesystem::path> sources_of(const SceneFile& file) const;
  const std::vector<std::uint64_t>& hashes_of(const SceneFile& file);

  RuleSources rule_sources_;
  std::map<std::pair<std::string, std::filesystem::path>, std::vector<std::uint64_t>> known_;
};

}  // namespace cleave::run
