/// \file
/// A generalized map with no cleverness: every dart holds its own copy of every value.
#pragma once

#include <array>
#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::test {

using Numbers = std::vector<double>;

struct PlainDart {
  std::array<int, 4> links{};
  std::map<std::string, Numbers> values;
};

struct PlainMap {
  int dimension = 2;
  std::map<int, PlainDart> darts;
  std::vector<Embedding> embeddings;

  int alpha(int i, int dart) const { return darts.at(dart).links[i]; }
  std::set<int> orbit(int dart, Orbit type) const;
};

/// Keeps the darts' numbers.
PlainMap to_plain(const GMap& map);
GMap from_plain(const PlainMap& plain);

/// Any valid map can come up: with free darts in each dimension, folded cells, and no orientation.
GMap random_map(int dimension, std::mt19937& random);

}  // namespace cleave::test
