/// \file
/// Zip files, through minizip. Everything here throws InputError.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace cleave::io::gltf {

class Archive {
 public:
  explicit Archive(const std::filesystem::path& path);

  /// The member of this name, in any case of letters and with or without a leading slash.
  std::optional<std::string> read(const std::string& name) const;

 private:
  std::unique_ptr<void, int (*)(void*)> file_;
};

/// Without compression. `members` has the content of each name.
void write_archive(const std::filesystem::path& path, const std::map<std::string, std::string>& members);

}  // namespace cleave::io::gltf
