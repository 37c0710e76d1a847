/// \file
/// libFuzzer's entry point. CLEAVE_FUZZ_TARGET names the target.
#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("CLEAVE_FUZZ_TARGET");
  static const auto& target = cleave::test::fuzz_targets().at(name != nullptr ? name : "clv");
  target({data, data + size});
  return 0;
}
