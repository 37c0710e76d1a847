/// \file
/// Child processes, and folders for them to work in.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cleave::system {

/// The folder of the running program.
std::filesystem::path program_folder();

struct ChildOptions {
  std::filesystem::path log = "/dev/null";  // takes both output streams
  std::filesystem::path folder;             // empty: this process's
  std::optional<double> time_limit;         // s, after which it is killed
};

enum class Ending { Succeeded, Failed, Crashed, TimedOut };

/// Runs a program, from PATH unless its name has a slash, with no shell. Throws InputError if it cannot start.
Ending run_child(std::vector<std::string> command, const ChildOptions& options = {});

/// A new folder under the system's temporary one, removed with its content.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace cleave::system
