#include "property/accepted_rules.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "check/check.h"
#include "property/random_rules.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

std::vector<std::string> accepted_among(const std::string& header, std::vector<std::string> rules) {
  for (int round = 0; round < 2; ++round) {  // warnings come only once there is no error
    const std::vector<bool> accepted = verdicts(header, rules, true);
    std::vector<std::string> kept;
    for (std::size_t k = 0; k < rules.size(); ++k) {
      if (accepted[k]) kept.push_back(rules[k]);
    }
    rules = kept;
  }
  return rules;
}

}  // namespace

std::mt19937 seeded(unsigned salt) {
  const char* seed = std::getenv("CLEAVE_SEED");
  return std::mt19937(salt + 1000 * (seed != nullptr ? std::stoul(seed) : 0));
}

std::vector<bool> verdicts(const std::string& header, const std::vector<std::string>& rules, bool strictly) {
  const TempDir folder;
  syntax::Diagnostics diagnostics;
  check::check_module(folder.write("m.clv", fmt::format("{}{}", header, fmt::join(rules, ""))), diagnostics);
  std::vector<bool> accepted(rules.size(), true);
  for (const syntax::Diagnostic& diagnostic : diagnostics.sorted()) {
    EXPECT_NE(diagnostic.kind, syntax::Diag::Syntax) << render(diagnostic);
    if (strictly || diagnostic.is_error)
      accepted.at(diagnostic.span.line - 1 - std::ranges::count(header, '\n')) = false;
  }
  return accepted;
}

std::vector<std::string> accepted_rules(const std::string& header, int dimension, std::size_t count,
                                        std::mt19937& random) {
  std::vector<std::string> rules;
  for (int written = 0; rules.size() < count;) {
    std::vector<std::string> batch(40);
    for (std::string& rule : batch) rule = random_rule("r" + std::to_string(written++), dimension, random);
    std::ranges::copy(accepted_among(header, batch), std::back_inserter(rules));
  }
  return rules;
}

}  // namespace cleave::test
