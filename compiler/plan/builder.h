/// \file
/// Building the statements of one IR function.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "plan/values.h"

namespace cleave::ir {

using Body = std::function<void()>;
using BodyOf = std::function<void(const Value&)>;

/// Names are hints: each is made unique, and safe in C++.
class Builder {
 public:
  Builder(std::string name, Type result, std::string comment = {});
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder() = default;

  Value parameter(const std::string& name, Type type);
  /// Evaluates a value here and now. A constant, or a variable that never changes, is returned as it is.
  Value let(const std::string& name, const Value& value);
  Value var(const std::string& name, const Value& value);
  Value array(const std::string& name, Type element, std::int64_t count);
  /// A number that is known only once the function is built: change it through `cell`.
  Value late_constant(const std::string& name, std::shared_ptr<Node>& cell);

  void comment(std::string text);
  void assign(const Value& place, const Value& value);
  void increase(const Value& place, const Value& amount) { assign(place, place + amount); }
  void evaluate(const Value& call);
  void when(const Value& condition, const Body& body, const Body& otherwise = {});
  void loop(const Value& condition, const Body& body);
  void count(const std::string& name, const Value& begin, const Value& end, const BodyOf& body);
  /// A loop that runs once, for the body to leave.
  void once(const Body& body) {
    count("once", integer(0), integer(1), [&](const Value& /*counter*/) { body(); });
  }
  void leave_loop();
  void next_iteration();
  void give(const Value& result = nullptr);

  /// Without the declarations that nothing uses.
  Function finish();

 private:
  Value variable(const std::string& name, Type type, bool is_mutable);
  void add(Statement statement) { block_->push_back(std::move(statement)); }
  std::vector<Statement> nested(const Body& body);

  Function function_;
  std::vector<Statement>* block_ = &function_.body;
  std::map<std::string, int> names_;
};

}  // namespace cleave::ir
