#include "methods/bem/blas.h"

#include <cblas.h>
#include <dlfcn.h>
#include <f77blas.h>
#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "cleave/error.h"
#include "system/memory.h"
#include "system/thread_pool.h"

namespace cleave::bem::blas {
namespace {

constexpr const char* library_name = "libopenblas.so.0";

/// In bytes: the work space that a call takes from OpenBLAS's pool on x86-64, 128 MiB, and a little for its header.
constexpr double buffer_size = 129 << 20;
/// Of the addresses that a limit leaves: what buffers may take, beyond the one that is indispensable.
constexpr double share_for_buffers = 0.125;

/// As it is loaded, OpenBLAS starts a thread for each further core that the loading thread may run on. While this
/// lives, there is none. The other way, a variable in the environment, is not safe beside other threads.
class OnOneCore {
 public:
  OnOneCore() {
    const int core = sched_getcpu();
    if (core < 0 || core >= most_cores || sched_getaffinity(0, mask_size, earlier_.data()) != 0) return;

    std::vector<cpu_set_t> only(earlier_.size());
    CPU_SET_S(core, mask_size, only.data());
    is_narrowed_ = sched_setaffinity(0, mask_size, only.data()) == 0;
  }
  OnOneCore(const OnOneCore&) = delete;
  OnOneCore& operator=(const OnOneCore&) = delete;
  ~OnOneCore() {
    if (is_narrowed_) sched_setaffinity(0, mask_size, earlier_.data());
  }

 private:
  static constexpr int most_cores = 8192;  // that Linux can be built for
  static constexpr std::size_t mask_size = CPU_ALLOC_SIZE(most_cores);

  std::vector<cpu_set_t> earlier_ = std::vector<cpu_set_t>(mask_size / sizeof(cpu_set_t));
  bool is_narrowed_ = false;
};

void* open_library() {
  const OnOneCore alone;
  if (void* library = dlopen(library_name, RTLD_NOW)) return library;

  const std::string cause = dlerror();
  if (void* library = dlopen(fmt::format("{}/{}", CLEAVE_OPENBLAS_FOLDER, library_name).c_str(), RTLD_NOW))
    return library;
  throw InputError(fmt::format("method 'bem' needs OpenBLAS, which is missing or has no room in memory: {}", cause));
}

class OpenBlas {
 public:
  OpenBlas() {
    find<decltype(openblas_set_num_threads)>("openblas_set_num_threads")(1);  // in case the program loaded it first
    reserve_buffers();
  }

  /// Calls the routine when a buffer is free for it.
  template <class Routine, class... Arguments>
  void call(Routine* routine, Arguments... arguments) {
    if (is_rationed_) take_buffer();
    routine(arguments...);
    if (is_rationed_) return_buffer();
  }

  template <class Routine>
  Routine* find(const char* name) const {
    void* address = dlsym(library_, name);
    if (address == nullptr) throw InputError(fmt::format("{} has no routine {}", library_name, name));
    return reinterpret_cast<Routine*>(address);
  }

 private:
  /// OpenBLAS keeps the buffers that it has allocated, but where it cannot have another it tries again for ever. So
  /// under a limit it gets them all now, and no more calls run at once than there are buffers.
  void reserve_buffers() {
    const double room = system::addresses_left();
    if (std::isinf(room)) return;

    if (room < buffer_size)
      throw InputError("method 'bem' " + system::memory_room().describe_shortage({.addresses = buffer_size}));
    free_buffers_ = static_cast<int>(std::clamp<double>(share_for_buffers * room / buffer_size, 1, threads_));
    is_rationed_ = true;

    auto* const allocate = find<void*(int)>("blas_memory_alloc");
    auto* const release = find<void(void*)>("blas_memory_free");
    std::vector<void*> buffers(free_buffers_);
    for (void*& buffer : buffers) buffer = allocate(0);
    for (void* buffer : buffers) release(buffer);
  }

  void take_buffer() {
    std::unique_lock lock(mutex_);
    buffer_returned_.wait(lock, [&] { return free_buffers_ > 0; });
    --free_buffers_;
  }

  void return_buffer() {
    const std::lock_guard lock(mutex_);
    ++free_buffers_;
    buffer_returned_.notify_one();
  }

  int threads_ = system::pool_size();  // first, so that the pool does not see the mask of one core
  void* library_ = open_library();     // never closed

  bool is_rationed_ = false;
  std::mutex mutex_;
  std::condition_variable buffer_returned_;
  int free_buffers_ = 0;
};

OpenBlas& open_blas() {
  static OpenBlas only;
  return only;
}

CBLAS_TRANSPOSE to_cblas(Op op) { return op == Op::Plain ? CblasNoTrans : CblasTrans; }

}  // namespace

void load() { open_blas(); }

void add_product(Op op, Input a, const double* x, double factor, double* y) {
  static auto* const gemv = open_blas().find<decltype(cblas_dgemv)>("cblas_dgemv");
  if (a.rows == 0) return;
  open_blas().call(gemv, CblasColMajor, to_cblas(op), a.rows, a.columns, factor, a.first, a.stride, x, 1, 1, y, 1);
}

void add_transposed_product(Input a, Input b, double factor, Output c) {
  static auto* const gemm = open_blas().find<decltype(cblas_dgemm)>("cblas_dgemm");
  open_blas().call(gemm, CblasColMajor, CblasTrans, CblasNoTrans, c.rows, c.columns, a.rows, factor, a.first, a.stride,
                   b.first, b.stride, 1, c.first, c.stride);
}

void subtract_gram(Input a, Output c) {
  static auto* const syrk = open_blas().find<decltype(cblas_dsyrk)>("cblas_dsyrk");
  open_blas().call(syrk, CblasColMajor, CblasUpper, CblasTrans, a.columns, a.rows, -1, a.first, a.stride, 1, c.first,
                   c.stride);
}

void solve(Op op, Input r, double* x) {
  static auto* const trsv = open_blas().find<decltype(cblas_dtrsv)>("cblas_dtrsv");
  open_blas().call(trsv, CblasColMajor, CblasUpper, to_cblas(op), CblasNonUnit, r.columns, r.first, r.stride, x, 1);
}

void solve_transposed(Input r, Output x) {
  static auto* const trsm = open_blas().find<decltype(cblas_dtrsm)>("cblas_dtrsm");
  open_blas().call(trsm, CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, x.rows, x.columns, 1, r.first,
                   r.stride, x.first, x.stride);
}

bool factorise(Output a) {
  static auto* const potrf = open_blas().find<decltype(BLASFUNC(dpotrf))>("dpotrf_");
  char upper = 'U';
  auto size = static_cast<blasint>(a.rows);
  auto stride = static_cast<blasint>(a.stride);
  blasint fault = 0;
  open_blas().call(potrf, &upper, &size, a.first, &stride, &fault);
  return fault == 0;
}

}  // namespace cleave::bem::blas
