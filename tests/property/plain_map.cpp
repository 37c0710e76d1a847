#include "property/plain_map.h"

#include <cstring>

namespace cleave::test {
namespace {

/// Links two darts, and all that must follow for the cycles with lower dimensions to close, unless they do not fit.
void try_to_sew(PlainMap& map, int i, int a, int b) {
  std::map<int, int> partners;
  for (std::vector<std::pair<int, int>> pending{{a, b}}; !pending.empty();) {
    const auto [x, y] = pending.back();
    pending.pop_back();
    if (partners.contains(x) && partners[x] == y) continue;
    if (partners.contains(x) || partners.contains(y) || map.alpha(i, x) != x || map.alpha(i, y) != y) return;
    partners[x] = y;
    partners[y] = x;
    for (int j = 0; j <= i - 2; ++j) pending.emplace_back(map.alpha(j, x), map.alpha(j, y));
  }
  for (const auto& [x, y] : partners) map.darts[x].links[i] = y;
}

}  // namespace

std::set<int> PlainMap::orbit(int dart, Orbit type) const {
  std::set<int> found{dart};
  for (std::vector<int> pending{dart}; !pending.empty();) {
    const int next = pending.back();
    pending.pop_back();
    for (int i = 0; i <= dimension; ++i) {
      if (type.contains(i) && found.insert(alpha(i, next)).second) pending.push_back(alpha(i, next));
    }
  }
  return found;
}

PlainMap to_plain(const GMap& map) {
  PlainMap plain{map.dimension(), {}, map.embeddings()};
  for (const Dart dart : map.darts()) {
    PlainDart& copy = plain.darts[static_cast<int>(dart.index)];
    for (int i = 0; i <= map.dimension(); ++i) copy.links[i] = static_cast<int>(map.alpha(i, dart).index);
    for (const Embedding& embedding : plain.embeddings) {
      Numbers& value = copy.values[embedding.name] = Numbers(width(embedding.type));
      std::memcpy(value.data(), map.bytes(embedding.name, dart).data(), sizeof(double) * value.size());
      if (!holds_reals(embedding.type)) value[0] = static_cast<double>(map.column<std::int64_t>(embedding.name)[dart]);
    }
  }
  return plain;
}

GMap from_plain(const PlainMap& plain) {
  std::map<int, std::uint32_t> numbers;
  for (const auto& [dart, content] : plain.darts) numbers.emplace(dart, numbers.size());
  std::vector<std::uint32_t> links;
  for (const auto& [dart, content] : plain.darts) {
    for (int i = 0; i <= plain.dimension; ++i) links.push_back(numbers.at(content.links[i]));
  }
  GMap map = GMap::from_links(plain.dimension, links);
  for (const Embedding& embedding : plain.embeddings) {
    map.add_embedding(embedding);
    for (const auto& [dart, content] : plain.darts) {
      const Numbers& value = content.values.at(embedding.name);
      std::memcpy(map.bytes(embedding.name, {numbers[dart]}).data(), value.data(), sizeof(double) * value.size());
      if (!holds_reals(embedding.type))
        map.column<std::int64_t>(embedding.name)[{numbers[dart]}] = static_cast<std::int64_t>(value[0]);
    }
  }
  return map;
}

GMap random_map(int dimension, std::mt19937& random) {
  PlainMap map{dimension};
  const int count = 4 + static_cast<int>(random() % 60);
  for (int dart = 0; dart < count; ++dart) map.darts[dart].links.fill(dart);
  for (int i = 0; i <= dimension; ++i) {
    const int reach = i < 2 ? 6 : count;  // near partners make small faces, which can then be sewn
    for (int attempt = count << (random() % 5); attempt > 0; attempt -= 2) {
      const int a = static_cast<int>(random() % count);
      try_to_sew(map, i, a, std::min(count - 1, a / reach * reach + static_cast<int>(random() % reach)));
    }
  }
  return from_plain(map);
}

}  // namespace cleave::test
