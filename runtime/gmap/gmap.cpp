#include "cleave/gmap.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "gmap/anchors.h"
#include "gmap/storage.h"
#include "gmap/vertex_order.h"
#include "gmap/winding.h"

namespace cleave {

using gmap_internal::CellTable;
using gmap_internal::ColumnStore;
using gmap_internal::Storage;

namespace {

ColumnStore& require_column(const Storage& storage, std::string_view name) {
  ColumnStore* column = storage.find_column(name);
  if (column == nullptr) throw InputError("the map has no embedding '" + std::string(name) + "'");
  return *column;
}

std::span<std::byte> value_bytes(const Storage& storage, std::string_view name, Dart dart) {
  const ColumnStore& column = require_column(storage, name);
  return {column.value(storage.find_table(column.embedding.orbit)->index[dart.index]), column.value_size()};
}

}  // namespace

std::string_view to_string(ValueType type) {
  constexpr std::array<std::string_view, 7> names{"bool", "int", "real", "vec3", "mat3", "dart", "vec2"};
  return names[static_cast<std::size_t>(type)];
}

GMap::GMap(int dimension)
    : dimension_(dimension), storage_(std::make_unique<Storage>(dimension)), darts_(storage_.get()) {
  if (dimension != 2 && dimension != 3) {
    throw InputError("a map has dimension 2 or 3, not " + std::to_string(dimension));
  }
}

GMap GMap::from_links(int dimension, std::span<const std::uint32_t> links) {
  GMap map(dimension);
  Storage& storage = *map.storage_;
  if (links.size() % storage.stride() != 0) throw InputError("each dart needs one link in each dimension");

  storage.append(links.size() / storage.stride());
  std::ranges::copy(links, storage.links);
  if (const auto faults = violations(map); !faults.empty()) throw InputError("not a generalized map: " + faults[0]);

  gmap_internal::mark_even_darts(storage);
  gmap_internal::orient(storage, gmap_internal::Vote::LowestDart);
  return map;
}

GMap::GMap(const GMap& other)
    : dimension_(other.dimension_), storage_(std::make_unique<Storage>(*other.storage_)), darts_(storage_.get()) {}
GMap::GMap(GMap&& other) noexcept = default;
GMap::~GMap() = default;

GMap& GMap::operator=(GMap other) noexcept {
  dimension_ = other.dimension_;
  storage_ = std::move(other.storage_);
  darts_ = storage_.get();
  return *this;
}

std::size_t GMap::dart_count() const { return storage_->live; }
std::uint64_t GMap::revision() const { return storage_->revision; }

bool GMap::is_forward(Dart dart) const {
  const std::optional<bool> known = gmap_internal::known_direction(*storage_, dart.index);
  return known ? *known : static_cast<bool>(gmap_internal::wind(*this).starts_edge[dart.index]);
}

std::optional<Dart> GMap::resolve(Handle handle) const {
  const Dart dart{handle.index};
  if (!contains(dart) || darts_->generations[dart.index] != handle.generation) return std::nullopt;
  return dart;
}

std::vector<Embedding> GMap::embeddings() const {
  std::vector<Embedding> all;
  all.reserve(storage_->columns.size());
  for (const ColumnStore* column : storage_->columns) all.push_back(column->embedding);
  return all;
}

std::optional<Embedding> GMap::find_embedding(std::string_view name) const {
  const ColumnStore* column = storage_->find_column(name);
  return column == nullptr ? std::nullopt : std::optional(column->embedding);
}

void GMap::add_embedding(const Embedding& embedding) {
  const std::string subject = "embedding '" + embedding.name + "'";
  if (storage_->find_column(embedding.name) != nullptr) throw InputError("the map already has an " + subject);
  if (embedding.type == ValueType::Dart) throw InputError(subject + " cannot hold darts");
  if (!Orbit::component(dimension_).contains(embedding.orbit)) {
    throw InputError(subject + " is on " + to_string(embedding.orbit) + ", beyond the map's dimension");
  }

  CellTable* table = storage_->find_table(embedding.orbit);
  if (table == nullptr) table = &storage_->add_table(embedding.orbit, label_cells(embedding.orbit));
  storage_->columns.push_back(&table->add_column(embedding));
  storage_->last_session = 0;
}

void GMap::remove_embedding(std::string_view name) {
  ColumnStore* column = &require_column(*storage_, name);
  CellTable* table = storage_->find_table(column->embedding.orbit);

  std::erase(storage_->columns, column);
  std::erase_if(table->columns, [&](const auto& owned) { return owned.get() == column; });
  if (--table->column_count == 0) {
    std::erase_if(storage_->tables, [&](const auto& owned) { return owned.get() == table; });
  }
  storage_->last_session = 0;
}

std::pair<const abi::Cells*, const abi::Values*> GMap::locate(std::string_view name, ValueType type) const {
  const ColumnStore& column = require_column(*storage_, name);
  const ValueType held = column.embedding.type;
  if (held != type && (held != ValueType::Bool || type != ValueType::Int)) {
    throw InputError("embedding '" + std::string(name) + "' holds " + std::string(to_string(held)) + ", not " +
                     std::string(to_string(type)));
  }
  return {storage_->find_table(column.embedding.orbit), &column};
}

std::span<std::byte> GMap::bytes(std::string_view name, Dart dart) { return value_bytes(*storage_, name, dart); }

std::span<const std::byte> GMap::bytes(std::string_view name, Dart dart) const {
  return value_bytes(*storage_, name, dart);
}

std::size_t GMap::memory_in_use() const {
  const std::size_t per_dart = sizeof(std::uint32_t) * (storage_->stride() + storage_->tables.size()) +
                               sizeof(*darts_->marks) + sizeof(*darts_->generations);
  std::size_t total = per_dart * slot_count();

  for (const auto& table : storage_->tables) {
    std::size_t per_cell = sizeof(*table->sizes) + sizeof(*table->notes);
    for (const auto& column : table->columns) per_cell += column->value_size();
    total += per_cell * table->slots;
  }
  return total;
}

GMap with_dimension(const GMap& map, int dimension) {
  const auto [darts, packed] = gmap_internal::pack(map);

  // A new dimension starts free: each dart is its own neighbour there.
  std::vector<std::uint32_t> links;
  links.reserve(darts.size() * (dimension + 1));
  for (const Dart dart : darts) {
    if (dimension < map.dimension() && !map.is_free(3, dart)) throw InputError("sewn volumes do not form a surface");
    for (int i = 0; i <= dimension; ++i)
      links.push_back(packed[(i > map.dimension() ? dart : map.alpha(i, dart)).index]);
  }

  GMap result = GMap::from_links(dimension, links);
  for (Embedding embedding : map.embeddings()) {
    if (dimension > map.dimension()) embedding.orbit = embedding.orbit.with(3);
    if (dimension < map.dimension()) embedding.orbit = embedding.orbit.without(3);
    result.add_embedding(embedding);
    for (const Dart dart : result.cells(embedding.orbit)) {
      std::ranges::copy(map.bytes(embedding.name, darts[dart.index]), result.bytes(embedding.name, dart).begin());
    }
  }

  Storage::of(result).catalogue = Storage::of(map).catalogue;
  gmap_internal::set_vertex_order(result, gmap_internal::packed_vertex_order(map, darts));
  return result;
}

}  // namespace cleave
