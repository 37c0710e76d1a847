/// \file
/// Generalized maps of dimension 2 and 3. A program reads topology here, and changes it through rules.h.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "cleave/abi.h"
#include "cleave/error.h"

namespace cleave {

/// A slot of a map. It may name another dart once a rule has deleted this one: keep a Handle across rules.
struct Dart {
  std::uint32_t index = abi::none;
  auto operator<=>(const Dart&) const = default;
};

/// A dart that knows when it has been deleted, even after its slot is reused.
struct Handle {
  std::uint32_t index = abi::none;
  std::uint32_t generation = 0;
  bool operator==(const Handle&) const = default;
};

/// An orbit type: a set of dimensions. The named ones take the dimension n of the map.
struct Orbit {
  std::uint32_t bits = 0;

  static constexpr Orbit of(std::initializer_list<int> dimensions) {
    Orbit orbit;
    for (const int i : dimensions) orbit.bits |= 1U << i;
    return orbit;
  }
  static constexpr Orbit component(int n) { return {(2U << n) - 1}; }
  static constexpr Orbit i_cell(int i, int n) { return component(n).without(i); }
  static constexpr Orbit vertex(int n) { return i_cell(0, n); }
  static constexpr Orbit edge(int n) { return i_cell(1, n); }
  static constexpr Orbit face(int n) { return i_cell(2, n); }
  static constexpr Orbit facet(int n) { return i_cell(n - 1, n); }
  static constexpr Orbit cell(int n) { return i_cell(n, n); }
  static constexpr Orbit corner(int n) { return cell(n).without(0); }
  /// One cell's side of a facet.
  static constexpr Orbit side(int n) { return facet(n).without(n); }

  constexpr bool contains(int i) const { return (bits >> i & 1U) != 0; }
  constexpr bool contains(Orbit other) const { return (other.bits & ~bits) == 0; }
  constexpr Orbit with(int i) const { return {bits | 1U << i}; }
  constexpr Orbit without(int i) const { return {bits & ~(1U << i)}; }
  auto operator<=>(const Orbit&) const = default;
};

/// "<0,1,3>"
std::string to_string(Orbit orbit);

using Vec3 = std::array<double, 3>;
using Mat3 = std::array<double, 9>;  // by rows

/// Bool and Int are both held as std::int64_t, and Vec2 as std::array<double, 2>. No embedding holds darts.
enum class ValueType { Bool, Int, Real, Vec3, Mat3, Dart, Vec2 };

/// The language's name for the type.
std::string_view to_string(ValueType type);

/// The number of eight-byte words in a value.
constexpr int width(ValueType type) {
  if (type == ValueType::Mat3) return 9;
  if (type == ValueType::Vec2) return 2;
  return type == ValueType::Vec3 ? 3 : 1;
}
constexpr bool holds_reals(ValueType type) {
  return type == ValueType::Real || type == ValueType::Vec2 || type == ValueType::Vec3 || type == ValueType::Mat3;
}

/// What each piece of a split cell gets: the value, an equal part of it, or the default.
enum class Split { Copy, Share, Reset };
/// What merged cells get. Ints and bools have no mean, and keep one of the values instead.
enum class Merge { Mean, Sum, Min, Max, Keep };
/// What a new cell gets when the rule does not set it: the mean of the cells that it came from, or the default.
enum class Fill { Inherit, Default };

/// A named value on each orbit of one type, and how it follows changes of topology.
struct Embedding {
  std::string name;
  ValueType type = ValueType::Real;
  Orbit orbit;
  Split split = Split::Copy;
  Merge merge = Merge::Mean;
  Fill fill = Fill::Inherit;
  std::array<abi::Word, 9> default_value{};  // the first width(type) words count
  bool operator==(const Embedding&) const = default;
};

/// A view of one embedding. It follows the map through rules and moves; references that it returned do not.
template <class T>
class Column {
 public:
  Column(const abi::Cells* cells, const abi::Values* values) : cells_(cells), values_(values) {}

  T& operator[](Dart dart) const { return values()[cell(dart)]; }
  /// The position in values() of a dart's cell. All embeddings on one orbit type agree on it.
  std::uint32_t cell(Dart dart) const { return cells_->index[dart.index]; }
  /// False for the free slots of values().
  bool in_use(std::uint32_t cell) const { return cells_->sizes[cell] != 0; }
  std::span<T> values() const { return {reinterpret_cast<T*>(values_->reals), cells_->slots}; }

 private:
  const abi::Cells* cells_;
  const abi::Values* values_;
};

namespace gmap_internal {
class Storage;
}

class GMap {
 public:
  /// An empty map. Throws InputError unless the dimension is 2 or 3.
  explicit GMap(int dimension);
  /// For loaders: dimension + 1 links for each dart. The lowest dart of each component is forward if it is even.
  /// Throws InputError unless the links form a generalized map.
  static GMap from_links(int dimension, std::span<const std::uint32_t> links);

  GMap(const GMap& other);
  GMap(GMap&& other) noexcept;
  GMap& operator=(GMap other) noexcept;
  ~GMap();

  int dimension() const { return dimension_; }
  std::size_t dart_count() const;
  /// Every dart's index is below this; some slots may be free.
  std::uint32_t slot_count() const { return darts_->slots; }
  bool contains(Dart dart) const {
    return dart.index < darts_->slots && (darts_->marks[dart.index] & abi::mark_dead) == 0;
  }
  Dart alpha(int i, Dart dart) const { return {darts_->links[std::size_t{dart.index} * (dimension_ + 1) + i]}; }
  bool is_free(int i, Dart dart) const { return alpha(i, dart) == dart; }

  /// Whether the dart starts its edge, as its face is wound: anticlockwise, seen from outside.
  bool is_forward(Dart dart) const;

  Handle handle(Dart dart) const { return {dart.index, darts_->generations[dart.index]}; }
  /// Nothing if the dart has been deleted.
  std::optional<Dart> resolve(Handle handle) const;

  std::vector<Dart> darts() const;
  /// The darts of one orbit, breadth first from `dart`.
  std::vector<Dart> orbit(Dart dart, Orbit type) const;
  /// The lowest dart of each orbit, in order.
  std::vector<Dart> cells(Orbit type) const;
  /// For each slot, the position in cells(type) of its orbit; abi::none for a free slot.
  std::vector<std::uint32_t> label_cells(Orbit type) const;

  std::vector<Embedding> embeddings() const;
  std::optional<Embedding> find_embedding(std::string_view name) const;
  /// Every cell starts with the default value. Throws InputError if the name is taken.
  void add_embedding(const Embedding& embedding);
  /// Views of the embedding, and Rules bound to the map, must not be used afterwards.
  void remove_embedding(std::string_view name);

  /// T is std::int64_t (for ints and bools), double, std::array<double, 2>, Vec3 or Mat3. Throws InputError if the map
  /// has no such embedding.
  template <class T>
  Column<T> column(std::string_view name) {
    const auto [cells, values] = locate(name, type_of<T>());
    return {cells, values};
  }
  template <class T>
  Column<const T> column(std::string_view name) const {
    const auto [cells, values] = locate(name, type_of<T>());
    return {cells, values};
  }
  /// A value of any type, as its bytes.
  std::span<std::byte> bytes(std::string_view name, Dart dart);
  std::span<const std::byte> bytes(std::string_view name, Dart dart) const;

  /// Changes whenever a rule is applied.
  std::uint64_t revision() const;
  /// Bytes held for links, marks, cell indices and values, without the room reserved for growth.
  std::size_t memory_in_use() const;

 private:
  friend class gmap_internal::Storage;

  template <class T>
  static constexpr ValueType type_of() {
    if constexpr (std::is_same_v<T, double>) return ValueType::Real;
    if constexpr (std::is_same_v<T, std::array<double, 2>>) return ValueType::Vec2;
    if constexpr (std::is_same_v<T, Vec3>) return ValueType::Vec3;
    if constexpr (std::is_same_v<T, Mat3>) return ValueType::Mat3;
    return std::is_same_v<T, std::int64_t> ? ValueType::Int : ValueType::Dart;
  }
  std::pair<const abi::Cells*, const abi::Values*> locate(std::string_view name, ValueType type) const;

  int dimension_;
  std::unique_ptr<gmap_internal::Storage> storage_;
  const abi::Darts* darts_;
};

/// The first few ways in which links or cell indices are wrong; empty for a valid map.
std::vector<std::string> violations(const GMap& map);

/// Whether a bijection of darts keeps all links and, given a tolerance, every embedding to within it.
bool isomorphic(const GMap& a, const GMap& b, std::optional<double> tolerance = std::nullopt);

/// A surface as a 3-map whose darts are all 3-free, or the reverse; free slots are dropped.
/// Throws InputError when lowering a map that has 3-links.
GMap with_dimension(const GMap& map, int dimension);

/// Each connected component as a map of its own, with all embeddings, in the order of their lowest darts.
std::vector<GMap> components_of(const GMap& map);

}  // namespace cleave
