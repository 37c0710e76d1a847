/// \file
/// What the functions of one compiled module agree on: tables, buffers and names.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "check/model.h"

namespace cleave::plan {

/// Rules never nest, so they all share these buffers. Each search in an expression takes a further one of its own.
enum SharedBuffer : std::uint32_t { HookDarts, HookLinks, Frame, NewValues, SweepDarts, Dirty, ToDerive, FirstFree };

struct Layout {
  const check::Module& module;
  std::vector<Orbit> tables;
  std::uint32_t buffers = FirstFree;
  bool announces = false;      // some script watches for new cells
  bool keeps_matches = false;  // the module has interactions

  std::optional<int> table_of(Orbit orbit) const {
    for (int k = 0; k < std::ssize(tables); ++k) {
      if (tables[k] == orbit) return k;
    }
    return std::nullopt;
  }
  int table_of_embedding(int embedding) const { return *table_of(module.embeddings[embedding].orbit); }

  /// The embedding that places vertices in space, if the module has it.
  std::optional<int> position() const {
    for (int k = 0; k < std::ssize(module.embeddings); ++k) {
      const check::EmbeddingInfo& each = module.embeddings[k];
      if (each.name == "position" && each.type.is(check::Type::Kind::Vec3) &&
          each.orbit == Orbit::vertex(module.dimension))
        return k;
    }
    return std::nullopt;
  }

  // A hidden import can share its name with an exported declaration, so it gets a number that no name starts with.
  static std::string unique_name(const check::Callable& callable, int index) {
    return callable.exported ? callable.name : std::to_string(index) + "_" + callable.name;
  }
  std::string rule_function(int index) const { return "rule_" + unique_name(module.rules[index], index); }
  std::string sweep_function(int index) const { return "sweep_" + unique_name(module.rules[index], index); }
  std::string script_function(int index) const { return "script_" + unique_name(module.scripts[index], index); }
  std::string derive_function(int embedding) const { return "derive_" + module.embeddings[embedding].name; }
};

/// The second parameter of a rule's function.
enum Mode : std::uint32_t {
  Apply,
  Probe,    // stop once the match and the guards have passed
  InSweep,  // refuse rewritten darts; this and Probe mark the hook's as tried
};

}  // namespace cleave::plan
