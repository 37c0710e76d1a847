#include "meshing/mesher_guard.h"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <new>

namespace cleave::meshing {
namespace {

std::uint64_t allocations_left = std::numeric_limits<std::uint64_t>::max();

void* counted_allocation(std::size_t bytes) {
  if (allocations_left == 0) end_mesher(MesherStatus::TooMuchWork);
  --allocations_left;

  // No exception is thrown, since Netgen might catch it and make another mesh.
  void* memory = std::malloc(std::max<std::size_t>(bytes, 1));
  if (memory == nullptr) end_mesher(MesherStatus::OutOfMemory);
  return memory;
}

/// It has no stack of its own, so a stack that cannot grow, which is the machine's doing, ends the process by SIGSEGV.
void on_crash(int signal, siginfo_t* cause, void* /*context*/) {
  const bool is_from_processor = cause->si_code > 0;
  if (is_from_processor || cause->si_pid == getpid()) end_mesher(MesherStatus::GaveUp);

  std::signal(signal, SIG_DFL);
  raise(signal);
}

// Some builds of Netgen link OpenBLAS, which starts a thread for each core that it sees when it is loaded. That is
// before main(), and before the environment can be changed. So the process has one core while its libraries start.
cpu_set_t allowed_cores;

void keep_to_one_core(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  if (sched_getaffinity(0, sizeof allowed_cores, &allowed_cores) != 0) return;
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}
[[gnu::section(".preinit_array"), gnu::used]] const auto before_libraries = &keep_to_one_core;

/// A program's constructors run after those of its libraries.
[[gnu::constructor]] void regain_cores() { sched_setaffinity(0, sizeof allowed_cores, &allowed_cores); }

}  // namespace

void end_mesher(MesherStatus status) { std::_Exit(static_cast<int>(status)); }

void die_with(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) raise(SIGKILL);
}

void limit_work(std::uint64_t allocations, std::uint64_t seconds) {
  allocations_left = allocations;

  // A lower limit of the user's stays.
  rlimit time{};
  getrlimit(RLIMIT_CPU, &time);
  time.rlim_cur = std::min<rlim_t>(time.rlim_cur, seconds);
  setrlimit(RLIMIT_CPU, &time);
  std::signal(SIGXCPU, SIG_DFL);

  const rlimit no_core_file{};
  setrlimit(RLIMIT_CORE, &no_core_file);
}

void give_up_on_crashes() {
  struct sigaction action{};
  action.sa_sigaction = on_crash;
  action.sa_flags = SA_SIGINFO;
  for (const int signal : {SIGSEGV, SIGFPE, SIGABRT}) sigaction(signal, &action, nullptr);

  std::atexit([] { end_mesher(MesherStatus::GaveUp); });
}

}  // namespace cleave::meshing

// These take the place of the standard ones in Netgen's libraries too.
void* operator new(std::size_t bytes) { return cleave::meshing::counted_allocation(bytes); }
void* operator new[](std::size_t bytes) { return cleave::meshing::counted_allocation(bytes); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace ngcore {

/// Netgen 6.2.1905 has no threads. Later versions start theirs in this function, which says how many it started.
int EnterTaskManager() { return 0; }  // NOLINT(readability-identifier-naming)

}  // namespace ngcore
