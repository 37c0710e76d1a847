#pragma once

#include <chrono>
#include <map>
#include <string>
#include <utility>

namespace cleave::system {

class Stopwatch {
 public:
  /// Seconds since the last call.
  double lap() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// Seconds by the name of a stage.
using Stages = std::map<std::string, double>;

/// Adds its lifetime to a stage.
class Timed {
 public:
  Timed(Stages& stages, const char* name) : seconds_(stages[name]) {}
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;
  ~Timed() { seconds_ += watch_.lap(); }

 private:
  double& seconds_;
  Stopwatch watch_;
};

}  // namespace cleave::system
