#include "io/atomic_file.h"

#include <unistd.h>

#include <fstream>

#include "cleave/error.h"

namespace cleave::io {

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  const std::string partial = path.string() + ".part" + std::to_string(getpid());
  if (!(std::ofstream(partial, std::ios::binary) << content << std::flush))
    throw InputError("cannot write " + path.string());
  std::filesystem::rename(partial, path);
}

}  // namespace cleave::io
