#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/scanner.h"

namespace cleave::io {

/// The positions of items that a file calls by numbers of its own, which are mostly small, and may be anything.
class Numbering {
 public:
  /// False if the number is taken.
  bool add(std::int64_t number, std::uint32_t position) {
    if (find(number)) return false;
    if (number < 0 || std::cmp_greater(number, 8 * ++count_ + 65536)) return sparse_.emplace(number, position).second;
    if (std::cmp_greater_equal(number, dense_.size())) dense_.resize(number + 1, abi::none);
    dense_[number] = position;
    return true;
  }

  std::optional<std::uint32_t> find(std::int64_t number) const {
    if (static_cast<std::size_t>(number) < dense_.size() && dense_[number] != abi::none) return dense_[number];
    const auto found = sparse_.find(number);
    return found == sparse_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  std::size_t count_ = 0;
  std::vector<std::uint32_t> dense_;
  std::map<std::int64_t, std::uint32_t> sparse_;
};

class NodeNumbers {
 public:
  /// Of the next node.
  void add(const Scanner& in, std::int64_t number) {
    if (!numbering_.add(number, count_++)) in.fail("node " + std::to_string(number) + " is given twice");
  }

  std::uint32_t at(const Scanner& in, std::int64_t number) const {
    const std::optional<std::uint32_t> position = numbering_.find(number);
    if (!position) in.fail("node " + std::to_string(number) + " is used, but is not given");
    return *position;
  }

 private:
  Numbering numbering_;
  std::uint32_t count_ = 0;
};

}  // namespace cleave::io
