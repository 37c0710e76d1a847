/// \file
/// Applying compiled rules and scripts to a map, whichever back end compiled them.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "cleave/abi.h"
#include "cleave/gmap.h"

namespace cleave {

/// In the order of ValueType. A member of an enumeration is its position, from 0, and a vec2 is the Vec3 (x, y, 0).
using Value = std::variant<bool, std::int64_t, double, Vec3, Mat3, Handle>;

struct Parameter {
  std::string name;
  ValueType type = ValueType::Real;
  std::optional<Value> default_value;
  std::vector<std::string> members;  // of an enumeration
};

/// A rule or a script.
struct Operator {
  std::string name;
  bool is_rule = true;
  int hooks = 0;
  std::vector<Parameter> parameters;
  std::optional<ValueType> result;  // of a script, or Dart for a rule with `return`
  std::vector<std::string> reads;   // embeddings, also through what it calls
  int entry = 0;
};

/// All that a module's code depends on in a map: it maintains the cells of exactly these orbit types and its own.
struct MapShape {
  int dimension = 2;
  std::vector<Orbit> orbits;  // sorted
  bool operator==(const MapShape&) const = default;
};
MapShape shape_of(const GMap& map);

namespace gmap_internal {
struct Manifest;
class Session;
}  // namespace gmap_internal

/// A module's machine code. Copies share it.
class CompiledModule {
 public:
  /// `owner` keeps the code alive. Throws InputError for code generated against another ABI version.
  explicit CompiledModule(const abi::Module& module, std::shared_ptr<const void> owner = nullptr);

  const std::string& name() const;
  int dimension() const;
  const std::vector<Operator>& operators() const;
  /// The embeddings that the module declares with neither a default nor a formula.
  std::vector<std::string> inputs() const;
  /// Throws InputError, listing the operators that there are.
  const Operator& find(std::string_view name) const;
  /// Also throws unless the operator has this many hooks and these parameter types.
  const Operator& find(std::string_view name, int hooks, std::initializer_list<ValueType> parameters) const;

 private:
  friend class gmap_internal::Session;
  std::shared_ptr<const gmap_internal::Manifest> manifest_;
  const abi::Entry* entries_;
  std::shared_ptr<const void> owner_;
};

/// How the runtime asks for a module, by path or standard name: the JIT, or a table of generated modules.
using ModuleLoader = std::function<CompiledModule(const std::string& module, const MapShape& shape)>;

/// A C++ function that rules can call. It must be pure and safe on any thread, and may throw to refuse its arguments.
struct Kernel {
  std::vector<ValueType> parameters;
  ValueType result = ValueType::Real;
  std::function<Value(std::span<const Value>)> function;
};
using Kernels = std::map<std::string, Kernel, std::less<>>;

/// What stops an endless script. Each call from C++ has the whole allowance.
struct Limits {
  std::int64_t steps = 2'000'000'000;  // about one for each dart that is matched, made or walked
  std::int64_t darts = 200'000'000;
  std::int64_t depth = 2'000;  // of scripts calling scripts
};

/// Runs task(0) to task(count - 1), in any order and on any threads, and returns when all are done.
using Executor = std::function<void(std::size_t count, const std::function<void(std::size_t)>& task)>;

/// A module bound to a map, which must outlive it. Several modules can be bound to one map.
/// Trailing arguments that have defaults may be left out. An error in an expression throws InputError, and the
/// application in which it arose has changed nothing.
class Rules {
 public:
  using Arguments = std::vector<Value>;

  /// Adds the module's embeddings that the map lacks, and computes the derived ones. Throws InputError if the map's
  /// dimension, orbit types or embeddings are not those compiled for, or if a kernel is missing.
  Rules(const CompiledModule& module, GMap& map, const Kernels& kernels = {}, const Limits& limits = {});
  Rules(Rules&& other) noexcept;
  Rules& operator=(Rules&& other) noexcept;
  ~Rules();

  const CompiledModule& module() const;

  /// Applies a rule at one dart for each hook. Nothing, with the map untouched, if the pattern or a guard fails;
  /// otherwise the dart that the rule returns, or an empty handle.
  std::optional<Handle> apply(const Operator& rule, std::span<const Dart> hooks, const Arguments& arguments = {});
  std::optional<Handle> apply(const Operator& rule, Dart hook, const Arguments& arguments = {}) {
    return apply(rule, std::span(&hook, 1), arguments);
  }
  /// Applies a rule at each match, or once if it has no hook. Returns the number of applications.
  std::int64_t sweep(const Operator& rule, const Arguments& arguments = {});
  /// Returns the script's result, or false if it has none.
  Value run(const Operator& script, const Arguments& arguments = {});

  /// The values of every `yield` during the latest call, in order.
  const std::vector<Value>& yielded() const;

  /// Lets interactions on large maps use several threads. Their results stay the same.
  void set_executor(Executor executor);
  /// Recomputes the derived embeddings, after C++ has written to a column that they read.
  void refresh_derived();
  /// The number of rule applications so far.
  std::int64_t applied() const;
  /// The "file:line:column" of the last `ensure` that rolled an application back during the latest call; else empty.
  std::string_view failed_postcondition() const;
  /// The embeddings on corners in which some application so far has made a cell that lies across a seam.
  std::vector<std::string> crossed_seams() const;

 private:
  std::unique_ptr<gmap_internal::Session> session_;
};

}  // namespace cleave
