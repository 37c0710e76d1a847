#include "system/cancellation.h"

#include <utility>

namespace cleave::system {
namespace {

thread_local std::stop_token token_of_thread;

}  // namespace

CancellationScope::CancellationScope(std::stop_token token)
    : outer_(std::exchange(token_of_thread, std::move(token))) {}

CancellationScope::~CancellationScope() { token_of_thread = std::move(outer_); }

std::stop_token current_cancellation() { return token_of_thread; }

void throw_if_cancelled() {
  if (token_of_thread.stop_requested()) throw Cancelled();
}

}  // namespace cleave::system
