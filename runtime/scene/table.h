/// \file
/// Typed, range-checked access to one table of a scene. Every refusal is an InputError that starts with its place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scene/description.h"

namespace cleave::scene {

using Names = std::vector<std::string_view>;

/// Both ends are allowed.
struct Range {
  double low = 0, high = 0;
  std::string_view unit;
};

class Table {
 public:
  /// `title` is the table's name in messages. Refuses any key but `keys`, suggesting the nearest.
  Table(const Node& table, std::string title, const Names& keys, Vocabulary* seen);

  bool has(std::string_view key) const { return keys().contains(key); }
  bool has_table(std::string_view key) const { return has(key) && at(key).as<Node::Keys>() != nullptr; }
  /// Which of `keys` is given. Refuses two; refuses none if one is `required`.
  std::string_view one_of(const Names& keys, bool required) const;

  std::optional<double> real(std::string_view key, const Range& range) const;
  double required_real(std::string_view key, const Range& range) const;
  std::optional<std::int64_t> integer(std::string_view key, std::int64_t low, std::int64_t high) const;
  std::vector<double> reals(std::string_view key, std::size_t count, const Range& range) const;
  /// A list of lists of `count` numbers.
  std::vector<std::vector<double>> rows(std::string_view key, std::size_t count, const Range& range) const;
  std::optional<bool> flag(std::string_view key) const;
  std::optional<Vec3> vector(std::string_view key, const Range& range) const;
  /// [[x, y, z], [x, y, z]]. Infinite coordinates are allowed.
  std::pair<Vec3, Vec3> corners(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  /// A group of a mesh, by its number or its name.
  physics::Tag tag(std::string_view key) const;
  /// Null unless the key holds a map. Refuses one that no method could use.
  GivenMesh mesh(std::string_view key) const;
  std::optional<std::vector<std::string>> texts(std::string_view key) const;
  /// A table of numbers under any names.
  std::map<std::string, double> named_reals(std::string_view key, const Range& range) const;
  std::optional<std::string> choice(std::string_view key, const Names& choices) const;

  /// `names` are in the order of the enumeration.
  template <class Enumeration>
  std::optional<Enumeration> member(std::string_view key, const Names& names) const {
    const std::optional<std::string> name = choice(key, names);
    return name ? std::optional(static_cast<Enumeration>(std::ranges::find(names, *name) - names.begin()))
                : std::nullopt;
  }

  std::optional<Table> table(std::string_view key, std::string title, const Names& keys) const;
  std::vector<Table> tables(std::string_view key, const std::string& title, const Names& keys) const;

  /// "file:line:column" of a key's value, or of the table if it has no such key.
  std::string place(std::string_view key = {}) const;
  [[noreturn]] void refuse(std::string_view key, std::string_view message) const;

 private:
  const Node::Keys& keys() const { return *table_->as<Node::Keys>(); }
  const Node& at(std::string_view key) const { return keys().find(key)->second; }

  const Node* table_;
  std::string title_;
  Vocabulary* seen_;  // may be null
};

}  // namespace cleave::scene
