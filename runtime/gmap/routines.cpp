/// \file
/// The small routines of abi.h: errors, kernels, slots, lists and mathematics.
#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>
#include <string>

#include "gmap/session.h"

namespace cleave::abi {

using gmap_internal::CellTable;
using gmap_internal::Session;

namespace {

[[noreturn, gnu::noinline]] void refuse_darts(const Limits& limits, const char* place) {
  const std::string message = "the map would have more than " + std::to_string(limits.darts) +
                              " darts: is this rule applied endlessly? If not, raise the limit (--max-darts)";
  cleave_fail(place, message.c_str());
}

void show(ValueType type, const Word* words, std::ostream& out) {
  const auto one = [&]<class T>(const T& held) {
    if constexpr (std::is_arithmetic_v<T>) {
      out << std::boolalpha << held;
    } else if constexpr (std::is_same_v<T, Handle>) {
      out << held.index;
    } else {
      for (std::size_t k = 0; k < static_cast<std::size_t>(width(type)); ++k) out << (k == 0 ? "(" : ", ") << held[k];
      out << ")";
    }
  };
  std::visit(one, gmap_internal::from_words(type, words));
}

}  // namespace

void cleave_fail(const char* place, const char* message) {
  throw InputError(std::string(place) + ": error: " + message);
}

void cleave_fail_with(const char* place, const char* message, const char* types, const Word* values) {
  std::ostringstream text;
  text.imbue(std::locale::classic());

  // Each "{}" takes the next value; `types` has a digit for each.
  std::string_view rest = message;
  for (const char digit : std::string_view(types)) {
    const auto type = static_cast<ValueType>(digit - '0');
    text << rest.substr(0, rest.find("{}"));
    rest.remove_prefix(rest.find("{}") + 2);
    show(type, values, text);
    values += width(type);
  }

  text << rest;
  cleave_fail(place, text.str().c_str());
}

void cleave_out_of_steps(Context* context, const char* place) {
  const Limits& limits = Session::of(context).limits;
  const std::string message =
      context->depth_left < 0
          ? "scripts are nested more than " + std::to_string(limits.depth) + " deep: is this recursion endless?"
          : "stopped after " + std::to_string(limits.steps) +
                " steps: is this loop endless? If not, raise the limit (--max-steps)";
  cleave_fail(place, message.c_str());
}

void cleave_call_kernel(Context* context, std::uint32_t kernel, const Word* arguments, Word* result,
                        const char* place) {
  const Session& session = Session::of(context);
  const Kernel& callee = session.kernels[kernel];

  thread_local std::vector<Value> values;
  values.clear();
  for (const ValueType type : callee.parameters) {
    values.push_back(gmap_internal::from_words(type, arguments));
    arguments += width(type);
  }

  try {
    const Value value = callee.function(values);
    if (gmap_internal::type_of(value) != gmap_internal::held_as(callee.result))
      throw InputError("its result has the wrong type");
    gmap_internal::store_words(value, callee.result, result);
  } catch (const std::exception& error) {
    cleave_fail(place, ("kernel '" + session.manifest().kernels[kernel].name + "' failed: " + error.what()).c_str());
  }
}

void cleave_yield(Context* context, const char* types, const Word* values) {
  for (const char digit : std::string_view(types)) {
    const auto type = static_cast<ValueType>(digit - '0');
    Session::of(context).yielded.push_back(gmap_internal::from_words(type, values));
    values += width(type);
  }
}

void cleave_grow_buffer(Context* context, std::uint32_t buffer, std::int64_t count) {
  Session::of(context).grow_buffer(buffer, count);
}

void cleave_new_darts(Context* context, std::uint32_t* darts, std::int64_t count, const char* place) {
  Session& session = Session::of(context);
  if (static_cast<std::int64_t>(session.storage.live) + count > session.limits.darts)
    refuse_darts(session.limits, place);
  session.storage.new_darts({darts, static_cast<std::size_t>(count)});
}

void cleave_renew_darts(Context* context, std::uint32_t* darts, std::int64_t recycled, std::int64_t count,
                        const char* place) {
  if (count > recycled) cleave_new_darts(context, darts + recycled, count - recycled, place);
  Session::of(context).storage.recycle_darts({darts, static_cast<std::size_t>(recycled)});
}

void cleave_delete_darts(Context* context, const std::uint32_t* darts, std::int64_t count) {
  gmap_internal::Storage& storage = Session::of(context).storage;
  for (std::int64_t k = 0; k < count; ++k) storage.delete_dart(darts[k]);
}

void cleave_start_sweep(Context* context) {
  constexpr std::uint8_t lasting = mark_dead | mark_forward;
  for (std::uint8_t& marks : std::span(context->darts->marks, context->darts->slots)) marks &= lasting;
}

std::uint32_t cleave_new_cell(Cells* cells, std::uint32_t size) {
  return static_cast<CellTable*>(cells)->new_cell(size);
}

void cleave_shrink_cell(Cells* cells, std::uint32_t cell, std::uint32_t darts) {
  static_cast<CellTable*>(cells)->shrink_cell(cell, darts);
}

std::uint32_t cleave_open_lists(Context* context, std::uint32_t count) {
  Session& session = Session::of(context);
  session.open_lists += count;
  if (session.lists.size() < session.open_lists) session.lists.resize(session.open_lists);
  return session.open_lists - count;
}

void cleave_close_lists(Context* context, std::uint32_t first) {
  Session& session = Session::of(context);
  session.open_lists = first;
  while (session.watchers > 0 && session.watching[session.watchers - 1] >= first) --session.watchers;
}

void cleave_watch(Context* context, std::uint32_t list) {
  Session& session = Session::of(context);
  session.lists[list].is_stack = true;
  session.watching.resize(session.watchers);
  if (std::ranges::count(session.watching, list) == 0) session.watching.push_back(list);
  session.watchers = std::ssize(session.watching);
}

void cleave_announce(Context* context, std::uint32_t dart) {
  const Word handle = Word{context->darts->generations[dart]} << 32 | dart;
  for (std::int64_t k = 0; k < context->watchers; ++k) cleave_push(context, Session::of(context).watching[k], handle);
}

void cleave_clear_list(Context* context, std::uint32_t list) {
  gmap_internal::HandleQueue& queue = Session::of(context).lists[list];
  queue.handles.clear();
  queue.next = 0;
  queue.is_stack = false;
}

void cleave_push(Context* context, std::uint32_t list, Word handle) {
  constexpr std::size_t least_dropped = 4096;  // popped handles; fewer are not worth moving the rest for
  gmap_internal::HandleQueue& queue = Session::of(context).lists[list];
  if (queue.next > least_dropped && queue.next * 2 > queue.handles.size()) {
    queue.handles.erase(queue.handles.begin(), queue.handles.begin() + queue.next);
    queue.next = 0;
  }
  queue.handles.push_back(handle);
}

Word cleave_pop(Context* context, std::uint32_t list) {
  gmap_internal::HandleQueue& queue = Session::of(context).lists[list];
  while (queue.next < queue.handles.size()) {
    const Word handle = queue.is_stack ? queue.handles.back() : queue.handles[queue.next++];
    if (queue.is_stack) queue.handles.pop_back();
    if (handle == no_handle) continue;
    // A handle holds its generation in the high word. One whose dart has since been deleted is passed over.
    if (context->darts->generations[static_cast<std::uint32_t>(handle)] == handle >> 32) return handle;
  }
  return no_handle;
}

double cleave_exp(double x) { return std::exp(x); }
double cleave_log(double x) { return std::log(x); }
double cleave_sin(double x) { return std::sin(x); }
double cleave_cos(double x) { return std::cos(x); }
double cleave_tan(double x) { return std::tan(x); }
double cleave_asin(double x) { return std::asin(x); }
double cleave_acos(double x) { return std::acos(x); }
double cleave_atan2(double y, double x) { return std::atan2(y, x); }
double cleave_pow(double x, double y) { return std::pow(x, y); }
double cleave_fmod(double x, double y) { return std::fmod(x, y); }

}  // namespace cleave::abi
