#include "cleave/warn.h"

#include <cstdio>

namespace cleave {

void print_warning(const std::string& message) {
  const std::string line = "warning: " + message + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace cleave
