/// \file
/// Keeps log4cplus, which some builds of OpenVDB link, from starting four threads before main().
///
/// They would sleep for ever, and under a limit on processes they end the program before it can say a word. The
/// library sets itself up twice: as it is loaded, and when openvdb::initialize() is called. This definition
/// takes the place of the library's own, and leaves the first time out. Where there is no such library, nothing calls
/// it. Only Cleave's programs have it: a user's own may count on the first time.
#include <dlfcn.h>

#include <atomic>

/// log4cplus::initializeLog4cplus(), as the linker knows it. CMakeLists.txt exports the same name.
#define CLEAVE_LOGGER_SET_UP "_ZN9log4cplus19initializeLog4cplusEv"

namespace cleave::run {

void set_up_logger() asm(CLEAVE_LOGGER_SET_UP);

void set_up_logger() {
  static constinit std::atomic<bool> is_loaded = false;
  if (!is_loaded.exchange(true)) return;

  auto* const original = reinterpret_cast<void (*)()>(dlsym(RTLD_NEXT, CLEAVE_LOGGER_SET_UP));
  if (original != nullptr) original();
}

}  // namespace cleave::run
