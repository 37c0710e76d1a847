#include "plan/map_access.h"

#include <cstddef>
#include <utility>

#define CLEAVE_FIELD(pointer, Struct, name, type) ir::field(pointer, #name, offsetof(abi::Struct, name), type)

namespace cleave::plan {

using namespace ir;

namespace {

std::string short_name(Orbit orbit, int dimension) {
  const std::string name = check::orbit_name(orbit, dimension);
  return name.starts_with('<') ? "orbit" + std::to_string(orbit.bits) : name;
}

}  // namespace

MapAccess::MapAccess(Layout& module_layout, Builder& builder)
    : layout(module_layout), code(builder), context(builder.parameter("context", context_pointer)) {
  load_addresses();
}

void MapAccess::load_addresses() {
  links_ = CLEAVE_FIELD(darts(), Darts, links, u32.pointer());
  marks_ = CLEAVE_FIELD(darts(), Darts, marks, u8.pointer());
  indices_.clear();
  sizes_.clear();
  for (int table = 0; table < std::ssize(layout.tables); ++table) {
    indices_.push_back(CLEAVE_FIELD(cells(table), Cells, index, u32.pointer()));
    sizes_.push_back(CLEAVE_FIELD(cells(table), Cells, sizes, u32.pointer()));
  }
  load_column_addresses();
}

void MapAccess::load_column_addresses() {
  columns_.clear();
  for (const check::EmbeddingInfo& embedding : layout.module.embeddings) {
    const Value values = column(static_cast<int>(columns_.size()));
    columns_.push_back(holds_reals(embedding.type.stored()) ? CLEAVE_FIELD(values, Values, reals, f64.pointer())
                                                            : CLEAVE_FIELD(values, Values, integers, i64.pointer()));
  }
}

void MapAccess::pin() {
  load_addresses();
  links_ = code.let("links", links_);
  marks_ = code.let("marks", marks_);
  for (std::size_t k = 0; k < indices_.size(); ++k) {
    const std::string name = short_name(layout.tables[k], layout.module.dimension);
    indices_[k] = code.let(name + "_of", indices_[k]);
    sizes_[k] = code.let(name + "_size", sizes_[k]);
  }
  pin_columns();
}

void MapAccess::pin_columns() {
  load_column_addresses();
  for (std::size_t k = 0; k < columns_.size(); ++k)
    columns_[k] = code.let(layout.module.embeddings[k].name, columns_[k]);
}

Value MapAccess::darts() const { return CLEAVE_FIELD(context, Context, darts, Type{Scalar::Darts}.pointer()); }
Value MapAccess::slots() const { return convert(i64, CLEAVE_FIELD(darts(), Darts, slots, u32)); }
Value MapAccess::applied() const { return CLEAVE_FIELD(context, Context, applied, i64); }
Value MapAccess::depth_left() const { return CLEAVE_FIELD(context, Context, depth_left, i64); }

Value MapAccess::cells(int table) const {
  return element(CLEAVE_FIELD(context, Context, tables, Type{Scalar::Cells}.pointer().pointer()), table);
}
Value MapAccess::column(int embedding) const {
  return element(CLEAVE_FIELD(context, Context, columns, Type{Scalar::Values}.pointer().pointer()), embedding);
}
Value MapAccess::watchers() const { return CLEAVE_FIELD(context, Context, watchers, i64); }
Value MapAccess::column_count(int table) const { return CLEAVE_FIELD(cells(table), Cells, column_count, u32); }

Value MapAccess::link(const Value& dart, const Value& dimension) const {
  return element(links_, convert(i64, dart) * (layout.module.dimension + 1) + dimension);
}
Value MapAccess::marks(const Value& dart) const { return element(marks_, dart); }
Value MapAccess::cell(int table, const Value& dart) const { return element(indices_[table], dart); }

Value MapAccess::cell_size(int table, const Value& cell) const { return element(sizes_[table], cell); }

Parts MapAccess::values(int embedding, const Value& dart) const {
  return values_of_cell(embedding, cell(layout.table_of_embedding(embedding), dart));
}

Parts MapAccess::values_of_cell(int embedding, const Value& index) const {
  const int count = width(layout.module.embeddings[embedding].type.stored());
  if (count == 1) return {element(columns_[embedding], index)};
  const Value first = code.let("value", offset(columns_[embedding], convert(i64, index) * count));
  Parts places;
  for (int k = 0; k < count; ++k) places.push_back(element(first, k));
  return places;
}

void MapAccess::prefetch_across(const Value& dart) const {
  const Value across = code.let("across", link(dart, layout.module.dimension));
  code.evaluate(prefetch(link(across, 0)));
  code.evaluate(prefetch(marks(across)));
  for (int table = 0; table < std::ssize(indices_); ++table) code.evaluate(prefetch(cell(table, across)));
}

void MapAccess::prefetch_tetrahedron(const Value& dart) const {
  constexpr int count = 24;
  constexpr int line = 64;
  const Value start = code.let("first", convert(i64, dart / constant(u32, count)) * count);
  const auto each_line = [&](int dart_size, const std::function<Value(const Value&)>& place) {
    for (int k = 0; k < count - 1; k += line / dart_size) code.evaluate(prefetch(place(start + k)));
    code.evaluate(prefetch(place(start + (count - 1))));
  };
  each_line(4 * (layout.module.dimension + 1), [&](const Value& each) { return link(each, 0); });
  each_line(1, [&](const Value& each) { return marks(each); });
  each_line(2,
            [&](const Value& each) { return element(CLEAVE_FIELD(darts(), Darts, generations, u16.pointer()), each); });
  for (int table = 0; table < std::ssize(indices_); ++table)
    each_line(4, [&](const Value& each) { return cell(table, each); });
}

Value MapAccess::generation(const Value& dart) const {
  return convert(i64, element(CLEAVE_FIELD(darts(), Darts, generations, u16.pointer()), dart));
}

Value MapAccess::handle(const Value& dart) const {
  const Value index = code.let("dart", dart);
  return binary(Op::Or, binary(Op::ShiftLeft, generation(index), 32), convert(i64, index));
}

Value MapAccess::exists(const Value& handle) const {
  const Value held = code.let("handle", handle);
  Value result = code.var("exists", unequal(held, abi::no_handle));
  code.when(result,
            [&] { code.assign(result, equal(generation(convert(u32, held)), binary(Op::ShiftRight, held, 32))); });
  return result;
}

Value MapAccess::resolve(const Value& handle, const check::Span& span) const {
  const Value held = code.let("handle", handle);
  fail_if(negation(exists(held)), span, "this dart has been deleted, or comes from a rule that did not apply");
  return code.let("dart", convert(u32, held));
}

Value MapAccess::buffer_record(std::uint32_t id) const {
  return offset(CLEAVE_FIELD(context, Context, buffers, Type{Scalar::Buffer}.pointer()), integer(id));
}
Value MapAccess::buffer(std::uint32_t id) const { return CLEAVE_FIELD(buffer_record(id), Buffer, data, u32.pointer()); }

void MapAccess::make_room(std::uint32_t id, const Value& count) const {
  code.when(less(CLEAVE_FIELD(buffer_record(id), Buffer, capacity, i64), count),
            [&] { code.evaluate(routine("cleave_grow_buffer", {integer(id), count})); });
}

Value MapAccess::reserve(const std::string& name, std::uint32_t id, const Value& count) const {
  make_room(id, count);
  return code.let(name, buffer(id));
}

Value MapAccess::reserve_words(const std::string& name, std::uint32_t id, const Value& count) const {
  make_room(id, count * 2);
  return code.let(name, CLEAVE_FIELD(buffer_record(id), Buffer, words, i64.pointer()));
}

Value MapAccess::routine(const std::string& name, std::vector<Value> arguments) const {
  arguments.insert(arguments.begin(), context);
  return call_routine(name, std::move(arguments));
}

void MapAccess::fail_if(const Value& condition, const check::Span& span, const std::string& message) const {
  code.when(condition, [&] { code.evaluate(call_routine("cleave_fail", {string(to_string(span)), string(message)})); });
}

Value MapAccess::steps_left() const { return CLEAVE_FIELD(context, Context, steps_left, i64); }
void MapAccess::spend(const Value& steps) const { code.assign(steps_left(), steps_left() - steps); }

void MapAccess::stop_if(const Value& condition, const check::Span& span) const {
  code.when(condition, [&] { code.evaluate(routine("cleave_out_of_steps", {string(to_string(span))})); });
}

void MapAccess::spend_or_stop(const Value& steps, const check::Span& span) const {
  spend(steps);
  stop_if(less(steps_left(), 0), span);
}

}  // namespace cleave::plan
