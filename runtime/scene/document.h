/// \file
/// A scene as a tree of keys and values, before any of them is checked.
#pragma once

#include <cstdint>
#include <filesystem>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "cleave/gmap.h"

namespace cleave::scene {

/// A mesh that a program has given, which the copies of a body share.
using GivenMesh = std::shared_ptr<const GMap>;

struct Node {
  // Neither container moves its entries, so a SceneTable can point to one.
  using List = std::list<Node>;
  using Keys = std::map<std::string, Node, std::less<>>;

  /// TOML's dates and times, which no key takes, are std::monostate.
  std::variant<std::monostate, bool, std::int64_t, double, std::string, GivenMesh, List, Keys> value;
  // For messages: "file:line:column" of the value and of its key, or the way to a value that code has set.
  std::string place, key_place;

  /// Null if the value is of another type.
  template <class T>
  const T* as() const {
    return std::get_if<T>(&value);
  }
};

/// What a scene's paths are relative to. With none, the files that it names are not looked for.
using Folder = std::optional<std::filesystem::path>;

struct Document {
  Node root;
  Folder folder;
};

}  // namespace cleave::scene
