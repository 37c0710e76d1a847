#pragma once

#include <random>
#include <string>

namespace cleave::test {

/// The start of a module: embeddings with every policy but `keep`, on random orbits, and two derived ones.
std::string random_header(int dimension, std::mt19937& random);

/// A rule on one line. It is well formed, but no care is taken that it is safe: most are not.
std::string random_rule(const std::string& name, int dimension, std::mt19937& random);

}  // namespace cleave::test
