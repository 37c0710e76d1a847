#include "plan/map_access.h"

#include <cstddef>
#include <functional>
#include <utility>

// pointer->name, for a struct of cleave/abi.h. The C++ back end uses the name, and LLVM the offset.
#define CLEAVE_FIELD(pointer, Struct, name, type) ir::field(pointer, #name, offsetof(abi::Struct, name), type)

namespace cleave::plan {

using namespace ir;

namespace {

/// A handle is generation << 32 | index.
constexpr std::int64_t generation_shift = 32;

/// A loader lays tetrahedra one after another, each in this many slots.
constexpr int darts_per_tetrahedron = 24;

/// That of x86-64 and of most ARM processors. A wrong size costs only speed.
constexpr int cache_line_bytes = 64;

/// "vertex" where the orbit type has a name, else one such as "orbit5".
std::string identifier_for(Orbit orbit, int dimension) {
  const std::string name = check::orbit_name(orbit, dimension);
  return name.starts_with('<') ? "orbit" + std::to_string(orbit.bits) : name;
}

}  // namespace

Value source_location(const check::Span& span) { return string(to_string(span)); }

MapAccess::MapAccess(Layout& module_layout, Builder& builder)
    : layout(module_layout), code(builder), context(builder.parameter("context", context_pointer)) {
  read_addresses_from_context();
}

// Addresses.

void MapAccess::read_addresses_from_context() {
  links_ = CLEAVE_FIELD(darts_record(), Darts, links, u32.pointer());
  marks_ = CLEAVE_FIELD(darts_record(), Darts, marks, u8.pointer());

  tables_.clear();
  for (int table = 0; table < std::ssize(layout.tables); ++table) {
    tables_.push_back({.cell_of_dart = CLEAVE_FIELD(table_record(table), Cells, index, u32.pointer()),
                       .size_of_cell = CLEAVE_FIELD(table_record(table), Cells, sizes, u32.pointer())});
  }

  read_column_addresses_from_context();
}

void MapAccess::read_column_addresses_from_context() {
  columns_.clear();
  for (int embedding = 0; embedding < std::ssize(layout.module.embeddings); ++embedding) {
    const Value record = column_record(embedding);
    if (holds_reals(layout.module.embeddings[embedding].type.stored())) {
      columns_.push_back(CLEAVE_FIELD(record, Values, reals, f64.pointer()));
    } else {
      columns_.push_back(CLEAVE_FIELD(record, Values, integers, i64.pointer()));
    }
  }
}

/// Pins every address. Those that the function never uses go as dead code.
void MapAccess::pin_addresses() {
  read_addresses_from_context();
  links_ = code.let("links", links_);
  marks_ = code.let("marks", marks_);

  for (std::size_t table = 0; table < tables_.size(); ++table) {
    const std::string name = identifier_for(layout.tables[table], layout.module.dimension);
    TableArrays& arrays = tables_[table];
    arrays.cell_of_dart = code.let(name + "_of", arrays.cell_of_dart);
    arrays.size_of_cell = code.let(name + "_size", arrays.size_of_cell);
  }

  pin_column_addresses();
}

void MapAccess::pin_column_addresses() {
  read_column_addresses_from_context();
  for (std::size_t embedding = 0; embedding < columns_.size(); ++embedding) {
    columns_[embedding] = code.let(layout.module.embeddings[embedding].name, columns_[embedding]);
  }
}

// Places in the map.

Value MapAccess::link(const Value& dart, const Value& dimension) const {
  const int links_per_dart = layout.module.dimension + 1;
  return element(links_, convert(i64, dart) * links_per_dart + dimension);
}

Value MapAccess::marks(const Value& dart) const { return element(marks_, dart); }

Value MapAccess::generation(const Value& dart) const {
  return element(CLEAVE_FIELD(darts_record(), Darts, generations, u16.pointer()), dart);
}

Value MapAccess::cell(int table, const Value& dart) const { return element(tables_[table].cell_of_dart, dart); }

Value MapAccess::cell_size(int table, const Value& cell) const { return element(tables_[table].size_of_cell, cell); }

Parts MapAccess::values_at_dart(int embedding, const Value& dart) const {
  return values_of_cell(embedding, cell(layout.table_of_embedding(embedding), dart));
}

Parts MapAccess::values_of_cell(int embedding, const Value& cell) const {
  const Value& column = columns_[embedding];
  const int part_count = width(layout.module.embeddings[embedding].type.stored());
  if (part_count == 1) return {element(column, cell)};

  // The parts of one cell lie together, so their address is worked out once.
  const Value first = code.let("value", element_address(column, convert(i64, cell) * part_count));
  Parts places(part_count);
  for (int k = 0; k < part_count; ++k) places[k] = element(first, k);
  return places;
}

// The map as a whole.

Value MapAccess::darts_record() const { return CLEAVE_FIELD(context, Context, darts, Type{Scalar::Darts}.pointer()); }

Value MapAccess::dart_slots() const { return convert(i64, CLEAVE_FIELD(darts_record(), Darts, slots, u32)); }

Value MapAccess::table_record(int table) const {
  const Value records = CLEAVE_FIELD(context, Context, tables, Type{Scalar::Cells}.pointer().pointer());
  return element(records, table);
}

Value MapAccess::column_count(int table) const { return CLEAVE_FIELD(table_record(table), Cells, column_count, u32); }

Value MapAccess::linear_count(int table) const { return CLEAVE_FIELD(table_record(table), Cells, linear_count, u32); }

Value MapAccess::column_record(int embedding) const {
  const Value records = CLEAVE_FIELD(context, Context, columns, Type{Scalar::Values}.pointer().pointer());
  return element(records, embedding);
}

// Hints to the caches.

void MapAccess::prefetch_across_facet(const Value& dart) const {
  const Value across = code.let("across", link(dart, layout.module.dimension));

  code.evaluate(prefetch(link(across, 0)));
  code.evaluate(prefetch(marks(across)));
  for (int table = 0; table < std::ssize(tables_); ++table) code.evaluate(prefetch(cell(table, across)));
}

void MapAccess::prefetch_tetrahedron(const Value& dart) const {
  const Value tetrahedron = convert(i64, dart / constant(u32, darts_per_tetrahedron));
  const Value first = code.let("first", tetrahedron * darts_per_tetrahedron);

  // One hint for each cache line. The first dart need not start a line, so the last dart gets a hint of its own.
  const auto prefetch_array = [&](std::size_t bytes_per_dart, const std::function<Value(const Value&)>& place_of) {
    constexpr int last = darts_per_tetrahedron - 1;
    const int darts_per_line = cache_line_bytes / static_cast<int>(bytes_per_dart);
    for (int k = 0; k < last; k += darts_per_line) code.evaluate(prefetch(place_of(first + k)));
    code.evaluate(prefetch(place_of(first + last)));
  };

  const int links_per_dart = layout.module.dimension + 1;
  prefetch_array(sizeof(std::uint32_t) * links_per_dart, [&](const Value& each) { return link(each, 0); });
  prefetch_array(sizeof(std::uint8_t), [&](const Value& each) { return marks(each); });
  prefetch_array(sizeof(std::uint16_t), [&](const Value& each) { return generation(each); });
  for (int table = 0; table < std::ssize(tables_); ++table) {
    prefetch_array(sizeof(std::uint32_t), [&](const Value& each) { return cell(table, each); });
  }
}

// Handles.

Value MapAccess::handle_of(const Value& dart) const {
  const Value index = code.let("dart", dart);
  const Value high_half = binary(Op::ShiftLeft, convert(i64, generation(index)), generation_shift);
  return binary(Op::Or, high_half, convert(i64, index));
}

///     exists = handle != no_handle
///     if (exists) exists = generations[u32(handle)] == handle >> 32
Value MapAccess::is_alive(const Value& handle) const {
  const Value held = code.let("handle", handle);
  Value alive = code.var("exists", not_equal(held, abi::no_handle));

  code.if_then(alive, [&] {
    const Value generation_now = convert(i64, generation(convert(u32, held)));
    const Value generation_then = binary(Op::ShiftRight, held, generation_shift);
    code.assign(alive, equal(generation_now, generation_then));
  });
  return alive;
}

Value MapAccess::resolve(const Value& handle, const check::Span& span) const {
  const Value held = code.let("handle", handle);
  const Value alive = is_alive(held);
  fail_if(logical_not(alive), span, "this dart has been deleted, or comes from a rule that did not apply");
  return code.let("dart", convert(u32, held));
}

// Buffers.

Value MapAccess::buffer_record(std::uint32_t id) const {
  const Value records = CLEAVE_FIELD(context, Context, buffers, Type{Scalar::Buffer}.pointer());
  return element_address(records, integer(id));
}

Value MapAccess::buffer(std::uint32_t id) const { return CLEAVE_FIELD(buffer_record(id), Buffer, data, u32.pointer()); }

Value MapAccess::buffer_capacity(std::uint32_t id) const {
  return CLEAVE_FIELD(buffer_record(id), Buffer, capacity, i64);
}

void MapAccess::grow_buffer_to(std::uint32_t id, const Value& count) const {
  const Value capacity = buffer_capacity(id);
  code.if_then(less(capacity, count), [&] { code.evaluate(call_runtime("cleave_grow_buffer", {integer(id), count})); });
}

Value MapAccess::reserve(const std::string& name, std::uint32_t id, const Value& count) const {
  grow_buffer_to(id, count);
  return code.let(name, buffer(id));
}

Value MapAccess::reserve_words(const std::string& name, std::uint32_t id, const Value& count) const {
  constexpr std::int64_t entries_per_word = sizeof(abi::Word) / sizeof(std::uint32_t);
  grow_buffer_to(id, count * entries_per_word);
  return code.let(name, CLEAVE_FIELD(buffer_record(id), Buffer, words, i64.pointer()));
}

// The run.

Value MapAccess::applied_count() const { return CLEAVE_FIELD(context, Context, applied, i64); }
Value MapAccess::depth_left() const { return CLEAVE_FIELD(context, Context, depth_left, i64); }
Value MapAccess::steps_left() const { return CLEAVE_FIELD(context, Context, steps_left, i64); }
Value MapAccess::watcher_count() const { return CLEAVE_FIELD(context, Context, watchers, i64); }

Value MapAccess::call_runtime(const std::string& routine, std::vector<Value> arguments) const {
  arguments.insert(arguments.begin(), context);
  return call_routine(routine, std::move(arguments));
}

void MapAccess::fail_if(const Value& condition, const check::Span& span, const std::string& message) const {
  code.if_then(condition,
               [&] { code.evaluate(call_routine("cleave_fail", {source_location(span), string(message)})); });
}

void MapAccess::stop_at_limit_if(const Value& condition, const check::Span& span) const {
  code.if_then(condition, [&] { code.evaluate(call_runtime("cleave_out_of_steps", {source_location(span)})); });
}

void MapAccess::spend_steps(const Value& steps) const { code.assign(steps_left(), steps_left() - steps); }

void MapAccess::spend_steps_or_stop(std::int64_t steps, const check::Span& span) const {
  spend_steps(integer(steps));
  stop_at_limit_if(less(steps_left(), 0), span);
}

}  // namespace cleave::plan

#undef CLEAVE_FIELD
