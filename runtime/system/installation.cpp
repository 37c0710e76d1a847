#include "system/installation.h"

#include <cstdlib>

/// cmake/installation.cpp defines this in a user's program. Weak, so that its address is null in any other.
extern "C" [[gnu::weak]] const char* const cleave_installation;

namespace cleave::system {

std::filesystem::path installation_folder() {
  std::error_code unknown;
  std::filesystem::path above = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path().parent_path();
  if (std::filesystem::exists(above / "share/cleave/rules", unknown)) return above;

  if (const char* chosen = std::getenv("CLEAVE_HOME")) return chosen;
  return &cleave_installation != nullptr ? cleave_installation : above;
}

}  // namespace cleave::system
