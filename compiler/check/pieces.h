/// \file
/// Which facets of a rule's right side are pieces of old ones. Only those get their tags.
#pragma once

#include <vector>

#include "check/regions.h"

namespace cleave::check {

/// A node of the left side in each facet that a new one is a piece of, or is put together from. `across` is the link
/// that crosses such a facet: the highest, or 2 for the edges of a 3-map that stands for a surface.
std::vector<int> wholes_of(const Module& module, const Rule& rule, const Fate& facet, int across);

/// Whether a facet is new although it has kept darts: they now lie across their old facet, as in a dual, or cell
/// notation has borrowed them to keep a vertex.
bool is_relaid(const Rule& rule, const Fate& facet, int across);

}  // namespace cleave::check
