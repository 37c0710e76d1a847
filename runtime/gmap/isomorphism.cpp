#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>
#include <vector>

#include "cleave/gmap.h"
#include "gmap/storage.h"

namespace cleave {
namespace {

using gmap_internal::Storage;

/// For each dart, a hash of the sizes of its cells and component. An isomorphism keeps it.
std::vector<std::uint64_t> signatures(const GMap& map) {
  constexpr std::uint64_t multiplier = 1'000'003;  // a prime, to mix the sizes
  std::vector<std::uint64_t> hashes(map.slot_count(), 0);
  const std::vector<Dart> darts = map.darts();
  for (int i = 0; i <= map.dimension() + 1; ++i) {
    const std::vector<std::uint32_t> labels = map.label_cells(Orbit::i_cell(i, map.dimension()));
    std::vector<std::uint32_t> sizes(map.slot_count(), 0);
    for (const Dart dart : darts) ++sizes[labels[dart.index]];
    for (const Dart dart : darts) hashes[dart.index] = hashes[dart.index] * multiplier + sizes[labels[dart.index]];
  }
  return hashes;
}

class Matcher {
 public:
  Matcher(const GMap& a, const GMap& b) : a_(a), b_(b), image_(a.slot_count()), taken_(b.slot_count(), false) {}

  bool pair_embeddings(double tolerance) {
    tolerance_ = tolerance;
    const Storage& a = Storage::of(a_);
    const Storage& b = Storage::of(b_);
    for (const gmap_internal::ColumnStore* column : a.columns) {
      const Embedding& embedding = column->embedding;
      const gmap_internal::ColumnStore* twin = b.find_column(embedding.name);
      if (twin == nullptr || twin->embedding.type != embedding.type || twin->embedding.orbit != embedding.orbit) {
        return false;
      }
      pairs_.push_back({column, twin, a.find_table(embedding.orbit), b.find_table(embedding.orbit)});
    }
    return a.columns.size() == b.columns.size();
  }

  /// One dart's image decides its whole component's.
  bool extend(Dart from, Dart to) {
    reached_.clear();
    bool fits = assign(from, to);
    for (std::size_t next = 0; fits && next < reached_.size(); ++next) {
      const Dart dart = reached_[next];
      for (int i = 0; fits && i <= a_.dimension(); ++i) {
        fits = assign(a_.alpha(i, dart), b_.alpha(i, image_[dart.index]));
      }
    }
    if (fits) return true;

    // Undo the attempt.
    for (const Dart dart : reached_) {
      taken_[image_[dart.index].index] = false;
      image_[dart.index] = {};
    }
    return false;
  }

  bool taken(Dart dart) const { return taken_[dart.index]; }

 private:
  struct ColumnPair {
    const gmap_internal::ColumnStore *a, *b;
    const abi::Cells *a_cells, *b_cells;
  };

  bool assign(Dart from, Dart to) {
    if (image_[from.index] != Dart{}) return image_[from.index] == to;
    if (taken_[to.index]) return false;
    if (!std::ranges::all_of(pairs_, [&](const ColumnPair& pair) { return agree(pair, from, to); })) return false;

    image_[from.index] = to;
    taken_[to.index] = true;
    reached_.push_back(from);
    return true;
  }

  bool agree(const ColumnPair& pair, Dart from, Dart to) const {
    const std::size_t a = pair.a_cells->index[from.index];
    const std::size_t b = pair.b_cells->index[to.index];
    const ValueType type = pair.a->embedding.type;
    if (!holds_reals(type)) return pair.a->integers[a] == pair.b->integers[b];

    for (int k = 0; k < width(type); ++k) {
      const double x = pair.a->reals[a * width(type) + k];
      const double y = pair.b->reals[b * width(type) + k];
      const bool close = x == y || std::abs(x - y) <= tolerance_ || (std::isnan(x) && std::isnan(y));
      if (!close) return false;
    }
    return true;
  }

  const GMap& a_;
  const GMap& b_;
  std::vector<Dart> image_, reached_;
  std::vector<bool> taken_;
  std::vector<ColumnPair> pairs_;
  double tolerance_ = 0;
};

}  // namespace

bool isomorphic(const GMap& a, const GMap& b, std::optional<double> tolerance) {
  if (a.dimension() != b.dimension() || a.dart_count() != b.dart_count()) return false;
  Matcher matcher(a, b);
  if (tolerance && !matcher.pair_embeddings(*tolerance)) return false;

  const std::vector<std::uint64_t> a_signatures = signatures(a);
  const std::vector<std::uint64_t> b_signatures = signatures(b);
  std::map<std::uint64_t, std::vector<Dart>> candidates;
  for (const Dart dart : b.darts()) candidates[b_signatures[dart.index]].push_back(dart);
  for (auto& [signature, darts] : candidates) std::ranges::reverse(darts);
  const auto candidates_of = [&](Dart dart) -> std::vector<Dart>& { return candidates[a_signatures[dart.index]]; };

  // Each component starts from its dart with the fewest possible images.
  const std::vector<std::uint32_t> components = a.label_cells(Orbit::component(a.dimension()));
  std::vector<Dart> starts;
  for (const Dart dart : a.darts()) {
    if (components[dart.index] == starts.size()) starts.push_back(dart);
    Dart& start = starts[components[dart.index]];
    if (candidates_of(dart).size() < candidates_of(start).size()) start = dart;
  }

  return std::ranges::all_of(starts, [&](Dart start) {
    std::vector<Dart>& images = candidates_of(start);
    while (!images.empty() && matcher.taken(images.back())) images.pop_back();
    return std::ranges::any_of(std::views::reverse(images), [&](Dart image) { return matcher.extend(start, image); });
  });
}

}  // namespace cleave
