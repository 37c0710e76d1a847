#pragma once

#include <functional>
#include <string>

namespace cleave {

/// Receives one short message for each kind of trouble that is no error. An empty one drops the messages.
using Warn = std::function<void(const std::string&)>;

/// Prints "warning: " and the message on standard error. It is the default wherever a function takes a Warn.
void print_warning(const std::string& message);

}  // namespace cleave
