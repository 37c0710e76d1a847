/// \file
/// Ending a command within two seconds of a signal, whatever it is doing.
///
/// Much of the time goes into libraries that cannot be asked to stop: LLVM, OpenVDB, a sparse factorisation. So the
/// work is not unwound. A thread that otherwise sleeps saves what there is, stops the children, removes the
/// temporary files and ends the process. Only programs use this: the library leaves signals alone.
#pragma once

#include <functional>
#include <string>

namespace cleave::system {

/// From now on SIGINT, SIGTERM and SIGHUP end the process as above, and in the end by that same signal, so that a
/// shell's loop stops too. `report` gets the last message. Call it once, early in main().
void stop_on_signals(std::function<void(const std::string& message)> report);

/// Does not return if a signal has come. Call it where going on would do harm, or would report a false error.
/// Where no thread could be started, the first caller does that thread's work.
void stop_if_interrupted();

/// Says what has become of the user's work, for the last message.
using Outcome = std::function<void(const std::string&)>;

/// While it lives, a signal has `rescue` called on another thread, beside the work, with about a second to save what
/// it can. Its destructor waits for that, so make it the last member. There is one at a time.
class Rescue {
 public:
  explicit Rescue(std::function<void(const Outcome&)> rescue);
  Rescue(const Rescue&) = delete;
  Rescue& operator=(const Rescue&) = delete;
  ~Rescue();
};

/// While it lives, the thread that waits for signals calls `beat` several times a second. There is one at a time.
class Heartbeat {
 public:
  explicit Heartbeat(std::function<void()> beat);
  Heartbeat(const Heartbeat&) = delete;
  Heartbeat& operator=(const Heartbeat&) = delete;
  ~Heartbeat();
};

}  // namespace cleave::system
