/// \file
/// The routines' types, read off their C++ declarations so that the two cannot drift apart.
#include <algorithm>
#include <array>
#include <type_traits>

#include "cleave/abi.h"
#include "plan/ir.h"

namespace cleave::ir {
namespace {

template <class T, class... InOrderOfScalar>
constexpr Scalar find_among() {
  const std::array matches{std::is_same_v<T, InOrderOfScalar>...};
  return static_cast<Scalar>(std::ranges::find(matches, true) - matches.begin());
}

template <class T>
constexpr Type type_of() {
  if constexpr (std::is_pointer_v<T>) {
    using Pointee = std::remove_pointer_t<T>;
    return {type_of<std::remove_const_t<Pointee>>().scalar, 1, std::is_const_v<Pointee>};
  } else {
    return {find_among<T, void, bool, char, std::uint8_t, std::uint16_t, std::uint32_t, std::int64_t, double,
                       abi::Context, abi::Darts, abi::Cells, abi::Values>()};
  }
}

template <class Result, class... Parameters>
Routine describe(const char* name, Result (*function)(Parameters...), bool never_returns = false) {
  return {name, type_of<Result>(), {type_of<Parameters>()...}, reinterpret_cast<void (*)()>(function), never_returns};
}

}  // namespace

const std::vector<Routine>& routines() {
#define CLEAVE_ROUTINE(name) describe(#name, &abi::name)
  static const std::vector<Routine> all{
      describe("cleave_fail", &abi::cleave_fail, true),
      describe("cleave_fail_with", &abi::cleave_fail_with, true),
      describe("cleave_out_of_steps", &abi::cleave_out_of_steps, true),
      CLEAVE_ROUTINE(cleave_call_kernel),
      CLEAVE_ROUTINE(cleave_grow_buffer),
      CLEAVE_ROUTINE(cleave_new_darts),
      CLEAVE_ROUTINE(cleave_renew_darts),
      CLEAVE_ROUTINE(cleave_keep_winding),
      CLEAVE_ROUTINE(cleave_delete_darts),
      CLEAVE_ROUTINE(cleave_start_sweep),
      CLEAVE_ROUTINE(cleave_cut_cells),
      CLEAVE_ROUTINE(cleave_component_run),
      CLEAVE_ROUTINE(cleave_new_cell),
      CLEAVE_ROUTINE(cleave_shrink_cell),
      CLEAVE_ROUTINE(cleave_interpolate),
      CLEAVE_ROUTINE(cleave_descend),
      CLEAVE_ROUTINE(cleave_alike),
      CLEAVE_ROUTINE(cleave_open_journal),
      CLEAVE_ROUTINE(cleave_save_cells),
      CLEAVE_ROUTINE(cleave_close_journal),
      CLEAVE_ROUTINE(cleave_roll_back),
      CLEAVE_ROUTINE(cleave_inherit),
      CLEAVE_ROUTINE(cleave_repair_cells),
      CLEAVE_ROUTINE(cleave_collect_cells),
      CLEAVE_ROUTINE(cleave_collect_around),
      CLEAVE_ROUTINE(cleave_collect_all),
      CLEAVE_ROUTINE(cleave_open_lists),
      CLEAVE_ROUTINE(cleave_close_lists),
      CLEAVE_ROUTINE(cleave_clear_list),
      CLEAVE_ROUTINE(cleave_push),
      CLEAVE_ROUTINE(cleave_pop),
      CLEAVE_ROUTINE(cleave_watch),
      CLEAVE_ROUTINE(cleave_announce),
      CLEAVE_ROUTINE(cleave_yield),
      CLEAVE_ROUTINE(cleave_touch),
      CLEAVE_ROUTINE(cleave_sweep_rows),
      CLEAVE_ROUTINE(cleave_rows),
      CLEAVE_ROUTINE(cleave_row_count),
      CLEAVE_ROUTINE(cleave_orient_2d),
      CLEAVE_ROUTINE(cleave_orient_3d),
      CLEAVE_ROUTINE(cleave_incircle),
      CLEAVE_ROUTINE(cleave_insphere),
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
#undef CLEAVE_ROUTINE
  return all;
}

const Routine* find_routine(const std::string& name) {
  const auto found = std::ranges::find(routines(), name, &Routine::name);
  return found == routines().end() ? nullptr : &*found;
}

}  // namespace cleave::ir
