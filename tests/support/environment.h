/// \file
/// Files, folders and child processes for tests.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::test {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
/// A file under $CLEAVE_SHARED or ../shared; nothing where it is absent, and the test then skips itself.
std::optional<std::filesystem::path> shared_file(std::string_view relative);

std::string read_file(const std::filesystem::path& path);

/// A new folder, removed with its content.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::filesystem::path& path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ / name; }
  /// Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

struct Outcome {
  int status = 0;  // 128 + the signal, if one ended the process
  std::string out, err;
};
Outcome run_program(const std::vector<std::string>& command, const std::filesystem::path& folder = ".");
Outcome run_cleave(std::vector<std::string> arguments, const std::filesystem::path& folder = ".");
/// The standard output of a command that must succeed.
std::string output_of(const std::vector<std::string>& command, const std::filesystem::path& folder = "/");

/// Installs this build, as a user would.
void install_into(const std::filesystem::path& prefix);
/// Builds a CMake project against such an installation, in its subfolder `build`.
void build_project(const std::filesystem::path& project, const std::filesystem::path& prefix);

}  // namespace cleave::test
