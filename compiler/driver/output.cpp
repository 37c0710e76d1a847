#include "driver/output.h"

#include <cstdio>
#include <nlohmann/json.hpp>

namespace cleave::driver {

void print_json(const nlohmann::json& object) {
  std::puts(object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace).c_str());
}

void print_messages(const std::string& text) {
  if (!text.empty()) std::fprintf(stderr, "%s\n", text.c_str());
}

void print_warning(const std::string& text) { print_messages("warning: " + text); }

}  // namespace cleave::driver
