/// \file
/// Files and folders that last only as long as the work that needs them.
#pragma once

#include <filesystem>

namespace cleave::system {

/// A hidden file or folder with a new name, made exclusively, and removed with its content unless it has been renamed.
///
/// It is locked while it lives, and a lock ends with its process. So the first one that a process makes in a folder can
/// remove what killed processes left there. Locks may not reach other machines, so theirs must first be a week old.
class Temporary {
 public:
  enum class Kind { File, Folder };

  /// Throws std::system_error.
  Temporary(const std::filesystem::path& parent, Kind kind);
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;
  ~Temporary();

  const std::filesystem::path& path() const { return path_; }
  /// A file's, open for writing.
  int descriptor() const { return descriptor_; }

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// A folder for a child process to work in, under the system's temporary one. Throws InputError.
Temporary make_scratch_folder();

/// Whether a name is one that Temporary gives, or that an earlier release gave.
bool is_temporary_name(const std::filesystem::path& name);

/// Removes what killed processes left in a folder. No failure is an error.
void remove_abandoned(const std::filesystem::path& folder);

/// For a process that is about to end without unwinding: removes those that live, and blocks whoever makes another.
void remove_all_temporaries();

}  // namespace cleave::system
