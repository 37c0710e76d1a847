/// \file
/// What the fuzzers call, and the tests that replay their findings.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace cleave::test {

/// A target returns on input that is accepted or refused with an InputError. Anything else is a finding.
/// A format of several files takes them with form feeds between.
const std::map<std::string, std::function<void(std::string)>>& fuzz_targets();

}  // namespace cleave::test
