/// \file
/// What generated code sees of a map, and the routines that it calls. Programs use gmap.h and rules.h instead.
#pragma once

#include <cstdint>

namespace cleave::abi {

/// Generated code records this number, and is refused by a runtime with another.
inline constexpr int version = 1;

/// Eight bytes of a value: an int, a bool, a dart's handle, or the bits of a double.
using Word = std::int64_t;

inline constexpr std::uint32_t none = 0x7fffffff;
/// A handle is a dart's index, with its generation in the high half. This one is that of a rule that did not apply.
inline constexpr Word no_handle = -1;
/// Set in a link or a cell index while a search has borrowed that slot.
inline constexpr std::uint32_t borrowed = 0x80000000;

// Bits of Darts::marks.
inline constexpr std::uint8_t mark_dead = 1;
inline constexpr std::uint8_t mark_rewritten = 2;  // by the sweep under way
inline constexpr std::uint8_t mark_seen = 4;       // this and the next are clear between searches
inline constexpr std::uint8_t mark_covered = 8;
inline constexpr std::uint8_t mark_tried = 16;    // as a hook, by the sweep under way
inline constexpr std::uint8_t mark_forward = 32;  // the dart starts its edge, as its face is wound

struct Darts {
  std::uint32_t* links;  // dimension + 1 for each dart
  std::uint8_t* marks;
  std::uint16_t* generations;
  std::uint32_t slots;
};

/// The cells of one orbit type.
struct Cells {
  std::uint32_t* index;  // for each dart, its cell
  std::uint32_t* sizes;  // for each cell, its number of darts; 0 in a free slot
  std::uint32_t slots;
  std::uint32_t column_count;
  std::uint32_t linear_count;  // of those, the ones on corners that are linear within each cell
};

/// One embedding's values, by cell.
struct Values {
  double* reals;
  std::int64_t* integers;
};

struct Buffer {
  std::uint32_t* data;
  Word* words;            // the same memory
  std::int64_t capacity;  // of `data`
};

/// The state of one module bound to one map. Tables, columns and kernels are in the order of the manifest.
struct Context {
  Darts* darts;
  Cells** tables;
  Values** columns;
  Buffer* buffers;
  std::int64_t steps_left;
  std::int64_t applied;
  std::int64_t depth_left;
  std::int64_t watchers;  // work lists that get the cells that rules make
};

using Entry = void (*)(Context* context, const Word* arguments, Word* result);

/// What a back end exports as `cleave_module_<name>`.
struct Module {
  const char* manifest;
  const Entry* entries;
};

extern "C" {
// A routine that fails throws InputError. `place` is "file:line:column".
[[noreturn]] void cleave_fail(const char* place, const char* message);
/// Each {} of the message shows a value; `types` has a digit for each, its ValueType.
[[noreturn]] void cleave_fail_with(const char* place, const char* message, const char* types, const Word* values);
[[noreturn]] void cleave_out_of_steps(Context* context, const char* place);
void cleave_call_kernel(Context* context, std::uint32_t kernel, const Word* arguments, Word* result, const char* place);

/// Gives a buffer room for `count` entries; its content is lost.
void cleave_grow_buffer(Context* context, std::uint32_t buffer, std::int64_t count);

void cleave_new_darts(Context* context, std::uint32_t* darts, std::int64_t count, const char* place);
/// The same, but the first `recycled` entries are darts to delete, whose slots are taken again where they can be.
void cleave_renew_darts(Context* context, std::uint32_t* darts, std::int64_t recycled, std::int64_t count,
                        const char* place);
/// Only code of the first release calls this, before it deletes darts from a surface; it knows no mark_forward.
void cleave_keep_winding(Context* context, const std::uint32_t* darts, std::int64_t count);
void cleave_delete_darts(Context* context, const std::uint32_t* darts, std::int64_t count);
void cleave_start_sweep(Context* context);

std::uint32_t cleave_new_cell(Cells* cells, std::uint32_t size);
/// A cell with no darts left is freed.
void cleave_shrink_cell(Cells* cells, std::uint32_t cell, std::uint32_t darts);
/// Fills a new cell's values with the mean of those of the cells `sources`.
void cleave_inherit(Cells* cells, std::uint32_t cell, const std::uint32_t* sources, std::int64_t count);
/// Gives a facet the tags of those that it is a piece of, which may be none.
void cleave_pass_tags(Cells* cells, std::uint32_t cell, const std::uint32_t* sources, std::int64_t count);
/// Fills a new vertex's values from whichever simplex holds `point`. `corners` has `size` vertices for each.
void cleave_interpolate(Cells* cells, std::uint32_t cell, const std::uint32_t* corners, std::int64_t simplices,
                        std::int64_t size, const Values* position, const double* point);
/// Fills a cell's values by splitting and merging. `parents` has pairs: an old cell, and its number of pieces.
void cleave_descend(Cells* cells, std::uint32_t cell, const std::uint32_t* parents, std::int64_t count);
/// Whether two cells agree in every embedding that is not derived.
std::uint32_t cleave_alike(const Cells* cells, std::uint32_t a, std::uint32_t b);
/// Splits and merges the cells of `seeds`, which hold every dart whose links in this orbit may have done either.
void cleave_repair_cells(Cells* cells, const std::uint32_t* seeds, std::int64_t count);
/// A quicker way for a rewrite that only parts pairs of darts. Does nothing and returns 0 if two pairs share a cell.
std::uint32_t cleave_cut_cells(Cells* cells, const std::uint32_t* pairs, std::int64_t count);

// Values that are linear within each cell. gmap/corners.h explains these, and the bits of `traits`.
inline constexpr std::uint32_t corners_move = 1;      // the rule moves vertices that it keeps whole
inline constexpr std::uint32_t corners_straddle = 2;  // a new cell may cover several old ones
inline constexpr std::uint32_t corners_project = 4;   // a new vertex that is off the old cells takes the nearest point
/// Before a rewrite, remembers the cells of `origins`, and all those at the vertices of `around`.
void cleave_note_corners(Context* context, Cells* cells, const std::uint32_t* origins, std::int64_t count,
                         const std::uint32_t* around, std::int64_t around_count);
/// After it, fills the corner of each heir from its origin. The first `old_count` heirs are at their origin's vertex.
void cleave_follow_corners(Context* context, Cells* cells, const std::uint32_t* heirs, std::int64_t old_count,
                           std::uint32_t traits);
/// Whether something would be lost if the two sides of a dart's 2-link or 3-link became one: a tag, or a difference in
/// values on corners other than normals.
std::uint32_t cleave_is_seam(Context* context, std::uint32_t dart, std::int64_t across);

// An application with postconditions opens the journal before it writes, and then closes it or rolls back.
void cleave_open_journal(Context* context, const std::uint32_t* matched, std::int64_t count, std::int64_t most_new);
void cleave_save_cells(Context* context, Cells* cells, const std::uint32_t* darts, std::int64_t count);
void cleave_close_journal(Context* context);
/// `place` is that of the `ensure`, or empty for one that the compiler derived.
void cleave_roll_back(Context* context, const char* place);

/// Puts into a buffer one dart of each `inner` orbit that meets the `outer` orbit of `dart`; returns how many.
std::uint32_t cleave_collect_cells(Context* context, std::uint32_t buffer, std::uint32_t dart, std::uint32_t outer,
                                   std::uint32_t inner);
/// The same over the `outer` orbits of several darts, which may lie in the buffer itself.
std::uint32_t cleave_collect_around(Context* context, std::uint32_t buffer, const std::uint32_t* darts,
                                    std::uint32_t count, std::uint32_t outer, std::uint32_t inner);
/// The same over the whole map: the lowest dart of each orbit, in order.
std::uint32_t cleave_collect_all(Context* context, std::uint32_t buffer, std::uint32_t inner);
/// The size of a component if it is quickly seen to fill the slots from `first` on without a gap; otherwise 0.
std::uint32_t cleave_component_run(Context* context, std::uint32_t first);

// Queues of handles. A script opens all that it needs on entry, which returns the first, and closes them on leaving.
std::uint32_t cleave_open_lists(Context* context, std::uint32_t count);
void cleave_close_lists(Context* context, std::uint32_t first);
void cleave_clear_list(Context* context, std::uint32_t list);
void cleave_push(Context* context, std::uint32_t list, Word handle);
/// The next handle whose dart is alive, or no_handle.
Word cleave_pop(Context* context, std::uint32_t list);
/// Until it is closed, the list gets each dart that is announced.
void cleave_watch(Context* context, std::uint32_t list);
void cleave_announce(Context* context, std::uint32_t dart);

/// Hands values to the caller; `types` is as for cleave_fail_with.
void cleave_yield(Context* context, const char* types, const Word* values);

// The tables of interactions. A row is a hook and then cells. Rules name the darts that they change or make.
void cleave_touch(Context* context, const std::uint32_t* darts, std::int64_t count);
/// Repairs the tables, and runs this one's loop on each part. Returns the number of applications.
std::int64_t cleave_sweep_rows(Context* context, std::uint32_t table, const Word* arguments, std::int64_t count);
const std::uint32_t* cleave_rows(Context* context, std::uint32_t table, std::int64_t part);
std::int64_t cleave_row_count(Context* context, std::uint32_t table, std::int64_t part);

// Exact signs, from three coordinates for each point. docs/language.md defines them.
std::int64_t cleave_orient_2d(const double* points);
std::int64_t cleave_orient_3d(const double* points);
std::int64_t cleave_incircle(const double* points);
std::int64_t cleave_insphere(const double* points);

// Both back ends call the maths library through these, so that neither compiler rewrites a call in its own way.
[[gnu::const]] double cleave_exp(double x);
[[gnu::const]] double cleave_log(double x);
[[gnu::const]] double cleave_sin(double x);
[[gnu::const]] double cleave_cos(double x);
[[gnu::const]] double cleave_tan(double x);
[[gnu::const]] double cleave_asin(double x);
[[gnu::const]] double cleave_acos(double x);
[[gnu::const]] double cleave_atan2(double y, double x);
[[gnu::const]] double cleave_pow(double x, double y);
[[gnu::const]] double cleave_fmod(double x, double y);
}

}  // namespace cleave::abi
