/// \file
/// Results go to standard output, and all else to standard error.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace cleave::driver {

/// On one line. Bytes that are not UTF-8 are replaced.
void print_json(const nlohmann::json& object);

/// The compiler's messages, which carry their own severity; nothing if the text is empty.
void print_messages(const std::string& text);

void print_warning(const std::string& text);

}  // namespace cleave::driver
