#pragma once

#include <random>
#include <string>

namespace cleave::test {

/// A rule in cell notation, on one line, that cuts one to three triangles up anew by a few random splits and flips. It
/// moves no vertex, and puts its new ones between old ones. Names and the order of all lists are random too.
std::string random_split(const std::string& name, std::mt19937& random);

}  // namespace cleave::test
