/// \file
/// Building the statements of one IR function.
///
/// A call that "emits" adds statements to the block that is being built. A branch or a loop takes its body as a C++
/// function, and calls that once, while compiling, to fill the inner block:
///
///     const Value sum = code.var("sum", integer(0));                  // i64 sum = 0;
///     code.for_loop("i", integer(0), n, [&](const Value& i) {         // for (i64 i = 0; i < n; ++i) {
///       code.increase(sum, element(sizes, i));                        //   sum += sizes[i];
///     });                                                             // }
///
/// Never pass two calls that emit as arguments of one call. C++ leaves their order open, so the generated code would
/// depend on the compiler that built Cleave.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "plan/values.h"

namespace cleave::ir {

/// Emits the body of a branch or a loop.
using Body = std::function<void()>;
/// Emits the body of a loop, given the loop's current item.
using LoopBody = std::function<void(const Value& item)>;

/// A variable whose constant value is chosen after the code that uses it has been emitted. It starts as 0.
struct LateConstant {
  Value variable;
  std::shared_ptr<Node> initializer;

  std::int64_t get() const { return initializer->integer; }
  void set(std::int64_t number) const { initializer->integer = number; }
};

/// The names that it takes are hints: each is made unique in the function, and safe in C++.
class Builder {
 public:
  Builder(std::string name, Type result, std::string comment = {});
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder() = default;

  // Declarations.

  /// Adds the function's next parameter.
  Value parameter(const std::string& name, Type type);
  /// Evaluates a value here and now, into a variable that never changes. A constant, or another such variable, is
  /// returned as it is.
  Value let(const std::string& name, const Value& value);
  /// A variable that can be assigned to.
  Value var(const std::string& name, const Value& initial);
  /// An array on the stack, not initialised.
  Value array(const std::string& name, Type element_type, std::int64_t count);
  /// An array on the stack that holds these values.
  Value array_of(const std::string& name, Type element_type, const std::vector<Value>& values);
  LateConstant late_constant(const std::string& name);

  // Simple statements.

  void comment(std::string text);
  /// Throws std::logic_error unless the types agree.
  void assign(const Value& place, const Value& value);
  void increase(const Value& place, const Value& amount) { assign(place, place + amount); }
  void increment(const Value& place) { increase(place, constant(place->type, 1)); }
  /// Makes a call for its effect.
  void evaluate(const Value& call);

  // Control flow. If a branch's condition is a constant, only the side that is taken is emitted.

  void if_then(const Value& condition, const Body& body) { if_else(condition, body, {}); }
  void if_else(const Value& condition, const Body& body, const Body& otherwise);
  /// while (true) body
  void endless_loop(const Body& body);
  /// for (i64 name = begin; name < end; ++name) body. `end` is read each time, so the body may raise it.
  void for_loop(const std::string& name, const Value& begin, const Value& end, const LoopBody& body);
  /// A loop that runs once, so that the body can break out of it.
  void breakable_block(const Body& body);

  void break_loop();
  void break_if(const Value& condition);
  void continue_loop();
  void return_value(const Value& result);
  void return_void() { return_value(nullptr); }

  /// The function, without its dead code. The builder cannot be used again.
  Function finish();

 private:
  std::string unique_name(const std::string& hint);
  Value new_variable(const std::string& name, Type type, bool is_mutable);
  Value declare(const std::string& name, const Value& initial, bool is_mutable);
  std::vector<Statement> inner_block(const Body& body);
  void add(Statement statement);

  Function function_;
  std::vector<Statement>* block_ = &function_.body;  // where statements go now
  std::map<std::string, int> last_suffix_;           // for each name in use, the last number put after it
};

}  // namespace cleave::ir
