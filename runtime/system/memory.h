/// \file
/// How much more memory this process may take, for refusing work before it starts.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

namespace cleave::system {

/// An amount of memory in the two ways that limits count it. A map reserves far more addresses than it fills.
struct Footprint {
  double resident = 0;   // bytes that are written to, which the machine and a control group limit
  double addresses = 0;  // bytes that are reserved, which `ulimit -v` and `ulimit -d` limit
};

inline Footprint operator+(const Footprint& a, const Footprint& b) {
  return {a.resident + b.resident, a.addresses + b.addresses};
}
inline Footprint operator*(double factor, const Footprint& a) { return {factor * a.resident, factor * a.addresses}; }
inline Footprint larger_of(const Footprint& a, const Footprint& b) {
  return {std::max(a.resident, b.resident), std::max(a.addresses, b.addresses)};
}

/// What the tightest limits leave, beyond what the process has already. What other processes use is not counted, so
/// a verdict does not depend on the machine's load.
struct MemoryRoom {
  Footprint left;  // its addresses are infinite unless they are limited
  std::string resident_limit = "this machine";
  std::string address_limit = "`ulimit -v`";

  /// Of the room, in the way of counting that fills first. Above 1, the need does not fit.
  double share_taken_by(const Footprint& need) const;
  /// Such as "needs about 5.2 GB of memory, and the control group leaves 3.7 GB".
  std::string describe_shortage(const Footprint& need) const;
};

/// Advice aims at this share of the room, so that it still holds in a run that starts with a little less.
inline constexpr double advised_share = 0.9;

/// `root` is the folder that holds proc/ and sys/.
MemoryRoom memory_room(const std::filesystem::path& root = "/");

/// The same as memory_room().left.addresses, and quicker.
double addresses_left();

}  // namespace cleave::system
