#include "gmap/session.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <string>
#include <utility>

#include "gmap/anchors.h"
#include "gmap/catalogue.h"
#include "gmap/roles.h"

namespace cleave::gmap_internal {
namespace {

constexpr int derive_entry = 0;             // of a module's entries, the one that computes the derived embeddings
constexpr double exact_int_limit = 0x1p53;  // below this a double holds every whole number
constexpr std::size_t buffer_slack = 64;    // entries, so that a small buffer does not grow one at a time

std::atomic<std::uint64_t> sessions_started{0};

std::string describe(const Embedding& embedding) {
  return std::string(to_string(embedding.type)) + " on " + to_string(embedding.orbit);
}

Kernel find_kernel(const Manifest& manifest, const DeclaredKernel& wanted, const Kernels& available) {
  const std::string subject = "module '" + manifest.name + "' calls kernel '" + wanted.name + "'";
  const auto found = available.find(wanted.name);
  if (found == available.end()) {
    std::string names;
    for (const auto& [name, kernel] : available) names += (names.empty() ? "; there are " : ", ") + name;
    throw InputError(subject + ", which the runtime does not have" + names);
  }

  const Kernel& kernel = found->second;
  if (kernel.parameters != wanted.parameters || kernel.result != wanted.result) {
    std::string signature;
    for (const ValueType type : kernel.parameters) {
      if (!signature.empty()) signature += ", ";
      signature += to_string(type);
    }
    throw InputError(subject + " with the wrong types: it is (" + signature + ") -> " +
                     std::string(to_string(kernel.result)));
  }
  return kernel;
}

/// Most file formats forget whether a number was a bool, an int or a real. This converts where no value changes.
void retype(Storage& storage, const Embedding& wanted) {
  ColumnStore* column = storage.find_column(wanted.name);
  if (column == nullptr || column->embedding.type == wanted.type || column->embedding.orbit != wanted.orbit) return;
  if (width(wanted.type) != 1 || width(column->embedding.type) != 1) return;

  const CellTable& table = *storage.find_table(wanted.orbit);
  std::vector<abi::Word> words(table.slots);
  for (std::uint32_t cell = 0; cell < table.slots; ++cell) {
    if (table.sizes[cell] == 0) continue;
    const double value =
        holds_reals(column->embedding.type) ? column->reals[cell] : static_cast<double>(column->integers[cell]);
    const bool is_whole = std::abs(value) < exact_int_limit && value == std::floor(value);
    if (!is_whole || (wanted.type == ValueType::Bool && value != 0 && value != 1)) return;
    words[cell] = holds_reals(wanted.type) ? std::bit_cast<abi::Word>(value) : static_cast<abi::Word>(value);
  }

  std::ranges::copy(std::as_bytes(std::span(words)), column->value(0));
  column->embedding = wanted;
  storage.last_session = 0;
}

/// Texture coordinates may be held as a vec2, or as a vec3 whose z is 0. This converts where no value changes.
void rewidth(GMap& map, const Embedding& wanted) {
  const std::optional<Embedding> held = map.find_embedding(wanted.name);
  const bool widens = held && held->type == ValueType::Vec2 && wanted.type == ValueType::Vec3;
  const bool narrows = held && held->type == ValueType::Vec3 && wanted.type == ValueType::Vec2;
  if ((!widens && !narrows) || held->orbit != wanted.orbit) return;

  Storage& storage = Storage::of(map);
  CellTable& table = *storage.find_table(wanted.orbit);
  ColumnStore& column = *storage.find_column(wanted.name);
  const std::size_t old_width = width(held->type);
  std::vector<Vec3> values(table.slots);
  for (std::uint32_t cell = 0; cell < table.slots; ++cell) {
    if (table.sizes[cell] == 0) continue;
    std::copy_n(column.reals + cell * old_width, old_width, values[cell].begin());
    if (values[cell][2] != 0) return;
  }

  column.embedding.type = wanted.type;
  column.embedding.default_value[2] = 0;
  column.reserve(table.capacity());
  for (std::uint32_t cell = 0; cell < table.slots; ++cell)
    std::memcpy(column.value(cell), &values[cell], column.value_size());
  storage.last_session = 0;
}

/// A module may use the name of one of a file's fields of appearance for something else. That field then steps aside.
void displace(Storage& storage, const Embedding& wanted) {
  ColumnStore* column = storage.find_column(wanted.name);
  if (column == nullptr || describe(column->embedding) == describe(wanted) || !is_appearance_name(wanted.name)) return;

  // Only a field as loaders make it: any other mismatch is the author's mistake.
  const Embedding& held = column->embedding;
  const bool is_loaded = is_corner_orbit(held.orbit, storage.dimension) || held.orbit == Orbit::face(storage.dimension);
  const std::string name = field_names::displaced + wanted.name;
  if (!is_loaded || storage.find_column(name) != nullptr) return;

  column->embedding.name = name;
  storage.last_session = 0;
}

void require_fit(const Manifest& manifest, const Storage& storage) {
  const std::string subject = "module '" + manifest.name + "'";
  if (manifest.dimension != storage.dimension) {
    throw InputError(subject + " is compiled for dimension " + std::to_string(manifest.dimension) +
                     ", but the map has dimension " + std::to_string(storage.dimension));
  }

  for (const DeclaredEmbedding& declared : manifest.columns) {
    const Embedding& wanted = declared.embedding;
    const ColumnStore* column = storage.find_column(wanted.name);
    if (column == nullptr || describe(column->embedding) == describe(wanted)) continue;
    throw InputError(subject + " declares '" + wanted.name + "' as " + describe(wanted) + ", but the map has it as " +
                     describe(column->embedding));
  }

  for (const ColumnStore* column : storage.columns) {
    const Embedding& held = column->embedding;
    if (std::ranges::find(manifest.tables, held.orbit) != manifest.tables.end()) continue;
    throw InputError(subject + " is not compiled to carry embeddings on " + to_string(held.orbit) + ", such as '" +
                     held.name + "': compile it for this map's shape");
  }
}

}  // namespace

Session::Session(CompiledModule module, GMap& map, const Kernels& available, const Limits& chosen)
    : Context{}, code(std::move(module)), storage(Storage::of(map)), limits(chosen), id_(++sessions_started) {
  for (const DeclaredEmbedding& declared : manifest().columns) {
    retype(storage, declared.embedding);
    rewidth(map, declared.embedding);
    displace(storage, declared.embedding);
  }
  require_fit(manifest(), storage);

  for (const DeclaredKernel& kernel : manifest().kernels) kernels.push_back(find_kernel(manifest(), kernel, available));
  for (const DeclaredEmbedding& declared : manifest().columns) {
    if (storage.find_column(declared.embedding.name) == nullptr) map.add_embedding(declared.embedding);
  }

  buffers_.resize(manifest().buffers);
  buffer_blocks_.resize(manifest().buffers);
  darts = &storage;
  buffers = buffers_.data();
  refresh_derived();
}

void Session::bind() {
  require_fit(manifest(), storage);
  tables_.clear();
  columns_.clear();
  derived_.clear();

  // The map numbers the cells of exactly the orbit types that the running code maintains, with or without values.
  std::erase_if(storage.tables, [&](const auto& table) {
    return std::ranges::find(manifest().tables, table->orbit) == manifest().tables.end();
  });
  for (const Orbit orbit : manifest().tables) {
    CellTable* table = storage.find_table(orbit);
    tables_.push_back(table != nullptr ? table : &storage.add_table(orbit, storage.label_cells(orbit)));
  }

  for (const DeclaredEmbedding& declared : manifest().columns) {
    ColumnStore* column = storage.find_column(declared.embedding.name);
    if (column == nullptr) {
      throw InputError("module '" + manifest().name + "' needs the removed embedding '" + declared.embedding.name +
                       "'");
    }

    if (declared.states_split) column->embedding.split = declared.embedding.split;
    if (declared.states_merge) column->embedding.merge = declared.embedding.merge;
    if (declared.states_fill) {
      column->embedding.fill = declared.embedding.fill;
      column->embedding.default_value = declared.embedding.default_value;
    }

    columns_.push_back(column);
    column->is_derived = declared.derived;
    if (declared.derived) derived_.push_back(column);
  }

  assign_roles(storage, manifest());
  if (manifest().keeps_directions) {
    move_directions_to_marks(storage);
  } else {
    move_directions_to_anchors(storage);
  }

  matches.reset();
  tables = tables_.data();
  columns = columns_.data();
  storage.last_session = id_;
}

void Session::run_entry(int entry, abi::Word* result) {
  steps_left = limits.steps;
  depth_left = limits.depth;
  open_lists = 0;
  yielded.clear();
  watchers = 0;
  failed_postcondition = "";

  const std::int64_t before = applied;
  try {
    code.entries_[entry](this, words.data(), result);
  } catch (...) {
    if (journal.is_open()) journal.roll_back();
    matches.reset();  // they may be half built
    storage.revision += applied - before;
    throw;
  }

  storage.revision += applied - before;
  for (ColumnStore* column : derived_) column->derived_at = storage.revision;
}

void Session::refresh_derived() {
  if (storage.last_session != id_) bind();
  run_entry(derive_entry, nullptr);
}

void Session::call(int entry, abi::Word* result) {
  if (storage.last_session != id_) bind();
  if (std::ranges::any_of(derived_, [&](const ColumnStore* c) { return c->derived_at != storage.revision; })) {
    run_entry(derive_entry, nullptr);
  }
  run_entry(entry, result);
}

void Session::grow_buffer(std::uint32_t buffer, std::size_t count) {
  const std::size_t capacity = std::max<std::size_t>(count, buffers_[buffer].capacity * 3 / 2) + buffer_slack;
  buffers_[buffer] = {};  // in case there is no memory
  auto* data = buffer_blocks_[buffer].scratch<std::uint32_t>(capacity);
  buffers_[buffer] = {data, reinterpret_cast<abi::Word*>(data), static_cast<std::int64_t>(capacity)};
}

}  // namespace cleave::gmap_internal
