/// \file
/// The table of the routines that generated code may call. Their types are read off their declarations in
/// cleave/abi.h, so that the two cannot drift apart.
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <type_traits>

#include "cleave/abi.h"
#include "plan/ir.h"

namespace cleave::ir {
namespace {

template <class T>
constexpr Scalar scalar_of() {
  if (std::is_same_v<T, void>) return Scalar::Void;
  if (std::is_same_v<T, bool>) return Scalar::Bool;
  if (std::is_same_v<T, char>) return Scalar::Char;
  if (std::is_same_v<T, std::uint8_t>) return Scalar::U8;
  if (std::is_same_v<T, std::uint16_t>) return Scalar::U16;
  if (std::is_same_v<T, std::uint32_t>) return Scalar::U32;
  if (std::is_same_v<T, std::int64_t>) return Scalar::I64;
  if (std::is_same_v<T, double>) return Scalar::F64;
  if (std::is_same_v<T, abi::Context>) return Scalar::Context;
  if (std::is_same_v<T, abi::Darts>) return Scalar::Darts;
  if (std::is_same_v<T, abi::Cells>) return Scalar::Cells;
  if (std::is_same_v<T, abi::Values>) return Scalar::Values;
  if (std::is_same_v<T, abi::Buffer>) return Scalar::Buffer;
  throw std::logic_error("the IR has no such type");
}

/// For a scalar, or a pointer to one. Any other type is refused when this file is compiled.
template <class T>
constexpr Type type_of_cpp() {
  using Pointee = std::remove_pointer_t<T>;
  constexpr Scalar scalar = scalar_of<std::remove_const_t<Pointee>>();
  return {.scalar = scalar, .indirection = std::is_pointer_v<T> ? 1 : 0, .read_only = std::is_const_v<Pointee>};
}

template <class Result, class... Parameters>
Routine describe_routine(const char* name, Result (*function)(Parameters...), bool never_returns) {
  return {.name = name,
          .result = type_of_cpp<Result>(),
          .parameters = {type_of_cpp<Parameters>()...},
          .address = reinterpret_cast<void (*)()>(function),
          .never_returns = never_returns};
}

}  // namespace

#define CLEAVE_ROUTINE(name) describe_routine(#name, &abi::name, false)
#define CLEAVE_NORETURN_ROUTINE(name) describe_routine(#name, &abi::name, true)

const std::vector<Routine>& routines() {
  static const std::vector<Routine> all{
      // Stopping a run.
      CLEAVE_NORETURN_ROUTINE(cleave_fail),
      CLEAVE_NORETURN_ROUTINE(cleave_fail_with),
      CLEAVE_NORETURN_ROUTINE(cleave_out_of_steps),

      // Kernels, buffers and results.
      CLEAVE_ROUTINE(cleave_call_kernel),
      CLEAVE_ROUTINE(cleave_grow_buffer),
      CLEAVE_ROUTINE(cleave_yield),

      // Darts.
      CLEAVE_ROUTINE(cleave_new_darts),
      CLEAVE_ROUTINE(cleave_renew_darts),
      CLEAVE_ROUTINE(cleave_delete_darts),
      CLEAVE_ROUTINE(cleave_start_sweep),

      // Cells and their values.
      CLEAVE_ROUTINE(cleave_new_cell),
      CLEAVE_ROUTINE(cleave_shrink_cell),
      CLEAVE_ROUTINE(cleave_inherit),
      CLEAVE_ROUTINE(cleave_pass_tags),
      CLEAVE_ROUTINE(cleave_interpolate),
      CLEAVE_ROUTINE(cleave_descend),
      CLEAVE_ROUTINE(cleave_alike),
      CLEAVE_ROUTINE(cleave_repair_cells),
      CLEAVE_ROUTINE(cleave_cut_cells),

      // Values that are linear within each cell.
      CLEAVE_ROUTINE(cleave_note_corners),
      CLEAVE_ROUTINE(cleave_follow_corners),
      CLEAVE_ROUTINE(cleave_is_seam),

      // The journal, for postconditions.
      CLEAVE_ROUTINE(cleave_open_journal),
      CLEAVE_ROUTINE(cleave_save_cells),
      CLEAVE_ROUTINE(cleave_close_journal),
      CLEAVE_ROUTINE(cleave_roll_back),

      // Searches.
      CLEAVE_ROUTINE(cleave_collect_cells),
      CLEAVE_ROUTINE(cleave_collect_around),
      CLEAVE_ROUTINE(cleave_collect_all),
      CLEAVE_ROUTINE(cleave_component_run),

      // Work lists.
      CLEAVE_ROUTINE(cleave_open_lists),
      CLEAVE_ROUTINE(cleave_close_lists),
      CLEAVE_ROUTINE(cleave_clear_list),
      CLEAVE_ROUTINE(cleave_push),
      CLEAVE_ROUTINE(cleave_pop),
      CLEAVE_ROUTINE(cleave_watch),
      CLEAVE_ROUTINE(cleave_announce),

      // The tables of interactions.
      CLEAVE_ROUTINE(cleave_touch),
      CLEAVE_ROUTINE(cleave_sweep_rows),
      CLEAVE_ROUTINE(cleave_rows),
      CLEAVE_ROUTINE(cleave_row_count),

      // Exact predicates.
      CLEAVE_ROUTINE(cleave_orient_2d),
      CLEAVE_ROUTINE(cleave_orient_3d),
      CLEAVE_ROUTINE(cleave_incircle),
      CLEAVE_ROUTINE(cleave_insphere),

      // The maths library.
      CLEAVE_ROUTINE(cleave_exp),
      CLEAVE_ROUTINE(cleave_log),
      CLEAVE_ROUTINE(cleave_sin),
      CLEAVE_ROUTINE(cleave_cos),
      CLEAVE_ROUTINE(cleave_tan),
      CLEAVE_ROUTINE(cleave_asin),
      CLEAVE_ROUTINE(cleave_acos),
      CLEAVE_ROUTINE(cleave_atan2),
      CLEAVE_ROUTINE(cleave_pow),
      CLEAVE_ROUTINE(cleave_fmod),
  };
  return all;
}

#undef CLEAVE_ROUTINE
#undef CLEAVE_NORETURN_ROUTINE

const Routine* find_routine(const std::string& name) {
  const auto found = std::ranges::find(routines(), name, &Routine::name);
  return found == routines().end() ? nullptr : &*found;
}

}  // namespace cleave::ir
