#pragma once

#include <cstddef>
#include <string_view>

namespace cleave::system {

/// How many slips of the keyboard turn one name into the other. Case does not count, and shuffled letters are one slip.
std::size_t slips_between(std::string_view a, std::string_view b);

}  // namespace cleave::system
