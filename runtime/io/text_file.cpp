#include "io/text_file.h"

#include <fstream>
#include <sstream>

#include "cleave/error.h"

namespace cleave::io {

std::string read_text(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

}  // namespace cleave::io
