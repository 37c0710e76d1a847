#pragma once

#include <random>
#include <string>
#include <vector>

namespace cleave::test {

/// CLEAVE_SEED chooses other numbers.
std::mt19937 seeded(unsigned salt);

/// For each rule, whether the checker has no error for it, and with `strictly` no warning either.
std::vector<bool> verdicts(const std::string& header, const std::vector<std::string>& rules, bool strictly);

/// At least `count` random rules that check with no warning.
std::vector<std::string> accepted_rules(const std::string& header, int dimension, std::size_t count,
                                        std::mt19937& random);

}  // namespace cleave::test
