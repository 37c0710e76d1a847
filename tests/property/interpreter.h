/// \file
/// docs/language.md, followed word for word on a PlainMap. It shares only the parser with the compiler, and knows the
/// expressions that random_rules.h writes.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "property/plain_map.h"
#include "syntax/tree.h"

namespace cleave::test {

class Interpreter {
 public:
  Interpreter(const syntax::File& file, PlainMap start) : map(std::move(start)), file_(file) {}

  bool apply(const std::string& rule, const std::vector<int>& hooks);
  int sweep(const std::string& rule);

  PlainMap map;
  /// Two pieces of a match have set one orbit to different values. The language does not say which stays.
  bool values_are_open = false;

 private:
  const syntax::Declaration& find(const std::string& name) const;
  bool try_at(const syntax::Declaration& rule, const std::vector<int>& hooks, bool only_look);

  const syntax::File& file_;
  std::set<int> rewritten_;
  int next_dart_ = 1'000'000;
};

}  // namespace cleave::test
