#include "plan/prefetch.h"

#include <cstdint>

#include "plan/triangle.h"

namespace cleave::plan {

using namespace ir;

namespace {

// These distances are in darts. They are tuning values, not derived ones: the memory should have arrived when it is
// needed, and not yet have been pushed out again.

/// Six tetrahedra, or three hexahedra.
constexpr std::int64_t application_look_ahead = 144;

/// Forty faces.
constexpr std::int64_t sweep_look_ahead = std::int64_t{40} * darts_per_triangle;

/// What lies behind a sweep, or less than this far before it, is in the caches or on its way.
constexpr std::int64_t near_to_sweep = 1024;

}  // namespace

///     later = hook + look_ahead
///     if (later + 3 < slots) prefetch link(later, 3) and link(later + 3, 3)
void prefetch_for_later_application(const MapAccess& map, const check::Rule& rule, const std::vector<Value>& hooks) {
  if (hooks.size() != 1 || rule.cells) return;
  if (!rule.nodes[rule.hooks[0]].left->mentions(3)) return;

  Builder& code = map.code;
  code.comment("Applications mostly come in the order of the darts, so fetch what a later one will need.");
  const Value later = code.let("later", convert(i64, hooks[0]) + application_look_ahead);

  // The links of a face fill more than one cache line, so ask for two of its darts.
  const Value half_a_face_later = later + darts_per_triangle / 2;
  code.if_then(less(half_a_face_later, map.dart_slots()), [&] {
    map.prefetch_across_facet(later);
    map.prefetch_across_facet(half_a_face_later);
  });
}

///     if (slot % 6 == 0 && slot + look_ahead < end)
///       across = link(slot + look_ahead, 3)
///       if (slot + near < across) prefetch the tetrahedron of across
void prefetch_ahead_of_sweep(const MapAccess& map, const check::Rule& rule, const Value& slot, const Value& end) {
  const bool crosses_faces = map.layout.module.dimension == 3 && rule.cells && rule.cells->left.cells.size() > 1;
  if (!crosses_faces) return;

  Builder& code = map.code;
  const Value starts_a_face = equal(binary(Op::Remainder, convert(u32, slot), darts_per_triangle), 0);
  const Value ahead = slot + sweep_look_ahead;

  code.if_then(logical_and(starts_a_face, less(ahead, end)), [&] {
    const Value across = code.let("across", map.link(ahead, 3));
    const Value is_far = less(slot + near_to_sweep, convert(i64, across));
    code.if_then(is_far, [&] { map.prefetch_tetrahedron(across); });
  });
}

}  // namespace cleave::plan
