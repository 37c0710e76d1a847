// On random rules: a rollback leaves no trace, and what is proven reversible comes back.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <regex>

#include "property/accepted_rules.h"
#include "property/plain_map.h"
#include "property/random_rules.h"
#include "support/bound.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

/// Slot for slot.
void expect_identical(const GMap& a, const GMap& b) {
  ASSERT_EQ(a.slot_count(), b.slot_count());
  ASSERT_EQ(a.darts(), b.darts());
  const std::vector<Embedding> embeddings = a.embeddings();
  for (const Dart dart : a.darts()) {
    ASSERT_EQ(a.handle(dart), b.handle(dart));
    for (int i = 0; i <= a.dimension(); ++i) ASSERT_EQ(a.alpha(i, dart), b.alpha(i, dart));
    for (const Embedding& each : embeddings)
      ASSERT_TRUE(std::ranges::equal(a.bytes(each.name, dart), b.bytes(each.name, dart))) << each.name;
  }
}

class Reversal : public testing::TestWithParam<int> {
 protected:
  std::mt19937 random = seeded(200 + GetParam());
  int dimension = 2 + GetParam() % 2;
  std::string header = random_header(dimension, random);
  TempDir folder;
};

TEST_P(Reversal, RollbacksLeaveNoTrace) {
  std::string source = header;
  for (const std::string& rule : accepted_rules(header, dimension, 15, random)) {
    source += std::regex_replace(rule, std::regex("^(rule \\w+)(.*) \\}"), "$1(keep: bool)$2 ensure keep }");
  }
  const CompiledModule module = cleave::compile(folder.write("m.clv", source), {dimension, {}}, {.cache = {}});
  int rolled_back = 0;
  for (int walk = 0; walk < 20; ++walk) {
    const GMap start = random_map(dimension, random);
    Bound plain(module, start);
    Bound hesitant(module, start);
    for (int step = 0; step < 60 && plain.map.dart_count() > 0 && plain.map.dart_count() < 300; ++step) {
      const Operator& rule = module.operators()[random() % module.operators().size()];
      const std::vector<Dart> darts = plain.map.darts();
      std::vector<Dart> hooks(rule.hooks);
      for (Dart& hook : hooks) hook = darts[random() % darts.size()];
      ASSERT_FALSE(hesitant.rules.apply(rule, hooks, {false}));
      rolled_back += static_cast<int>(!hesitant.rules.failed_postcondition().empty());
      ASSERT_THAT(violations(hesitant.map), testing::IsEmpty()) << rule.name << "\n" << source;
      ASSERT_NO_FATAL_FAILURE(expect_identical(plain.map, hesitant.map)) << rule.name << "\n" << source;
      for (Bound* each : {&plain, &hesitant}) each->rules.apply(rule, hooks, {true});
    }
  }
  EXPECT_GT(rolled_back, 100);
}

TEST_P(Reversal, WhatIsProvenReversibleComesBack) {
  header = std::regex_replace(header, std::regex(GetParam() < 2 ? "split \\w+" : "split reset"), "");
  const std::string source = fmt::format("{}{}", header, fmt::join(accepted_rules(header, dimension, 50, random), ""));
  const Outcome outcome = run_cleave(
      {"verify", folder.write("m.clv", source), "--walks", "12", "--steps", "25", "-o", folder.path(), "--json"});
  const nlohmann::json report = nlohmann::json::parse(outcome.out);
  EXPECT_EQ(outcome.status, 0) << report["failures"].dump(1) << outcome.err << source;
  const auto was_undone = [](const nlohmann::json& rule) { return rule["tried"]["undone"] > 0; };
  EXPECT_GT(std::ranges::count_if(report["rules"], was_undone), 5);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Reversal, testing::Range(0, 4));

}  // namespace
}  // namespace cleave::test
