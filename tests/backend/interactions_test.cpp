// Tables of matches against the same rules applied one dart at a time.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cleave/jit.h"
#include "math/random.h"
#include "support/environment.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

constexpr const char* source = R"(
dimension 2
import surface
embedding weight: int on vertex { merge sum  default 3 }
embedding score: int on vertex { merge sum  default 0 }
embedding tally: int on face { merge sum  default 0 }

rule far(factor: int) on edge {
  match hook a<> -0- b<> -1- c<> -0- d<>, a -2- e<>
  when  d@2@1@0.weight % 5 != 0
  set   d.score += factor * e@1@0@1@2@1@0.weight, b.score += a.weight
}
rule far_on_faces = far into tally
rule triangles on face {
  match tri(a, b, c)
  set   a.score += b.weight + c.weight
}
rule heavy on vertex {
  match hook v<>
  when  sum(d@0.weight for d in orbit(v, vertex)) % 7 == 0
  yield v, v.weight
}
rule cut_unless_heavy {
  match   hook a<0> -2- b<0>
  replace a<0> -2- a, b<0> -2- b
  ensure  a.weight % 2 == 0
}
script change(d: dart, kind: int) {
  if kind == 0 { triangulate_face(d) } else if kind == 1 { flip_edge(d) } else if kind == 2 { collapse_edge(d) }
  else if kind == 3 { cut_unless_heavy(d) } else if kind == 4 { delete_face(d) } else if kind == 5 { insert_vertex(d) }
  else { remove_edge(d) }
}
)";

class Interactions : public testing::TestWithParam<std::uint32_t> {
 protected:
  /// All that the rule adds and yields, with the columns left as they were.
  std::vector<std::int64_t> effect(const std::function<void(std::vector<std::int64_t>&)>& action) {
    std::vector<std::int64_t> found;
    action(found);
    std::ranges::sort(found);
    for (const char* name : {"score", "tally"}) {
      for (std::int64_t& value : map.column<std::int64_t>(name).values()) found.push_back(std::exchange(value, 0));
    }
    return found;
  }

  void expect_same_effect(const std::string& name, Orbit each, const Rules::Arguments& arguments) {
    const auto note_yields = [&](std::vector<std::int64_t>& found) {
      for (const Value& value : rules.yielded())
        found.push_back(value.index() == 1 ? std::get<std::int64_t>(value) : std::get<Handle>(value).index);
    };
    std::int64_t applied = 0;
    const auto one_by_one = effect([&](auto& found) {
      for (const Dart dart : map.cells(each)) {
        applied += static_cast<int>(rules.apply(module.find(name), dart, arguments).has_value());
        note_yields(found);
      }
    });
    const auto swept = effect([&](auto& found) {
      EXPECT_EQ(rules.sweep(module.find(name), arguments), applied) << name;
      note_yields(found);
    });
    EXPECT_TRUE(swept == one_by_one) << name;
    EXPECT_GT(applied, 0) << name;
  }

  TempDir folder;
  GMap map = to_map(triangulated(quad_torus(GetParam())));
  CompiledModule module = cleave::compile(folder.write("m.clv", source), shape_of(map));
  Rules rules{module, map};
};

TEST_P(Interactions, FollowEveryKindOfRewrite) {
  std::size_t most_parts = 0;
  rules.set_executor([&](std::size_t count, const auto& task) {
    most_parts = std::max(most_parts, count);
    while (count-- > 0) task(count);
  });
  if (GetParam() % 2 == 1) rules.sweep(module.find("triangulate_face"));  // scatters the darts
  math::Random random(GetParam());
  for (std::int64_t& weight : map.column<std::int64_t>("weight").values())
    weight = static_cast<std::int64_t>(1000 * random.real());
  for (int round = 0; round < 40 && !HasFailure(); ++round) {
    for (int change = 0; change < 5; ++change) {
      const Dart dart{static_cast<std::uint32_t>(random.real() * map.slot_count())};
      if (map.contains(dart))
        rules.run(module.find("change"), {map.handle(dart), static_cast<std::int64_t>(7 * random.real())});
    }
    expect_same_effect("far", Orbit::edge(2), {std::int64_t{round}});
    expect_same_effect("triangles", Orbit::face(2), {});
    expect_same_effect("heavy", Orbit::vertex(2), {});
    if (round % 7 == 3) expect_same_effect("far_on_faces", Orbit::edge(2), {std::int64_t{2}});
  }
  EXPECT_EQ(most_parts > 1, GetParam() > 50);
}

INSTANTIATE_TEST_SUITE_P(Tables, Interactions, testing::Values(10, 11, 12, 60, 61));

}  // namespace
}  // namespace cleave::test
