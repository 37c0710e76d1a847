#include <zlib.h>

#include <cstring>
#include <utility>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"
#include "gmap/vertex_order.h"
#include "gmap/winding.h"
#include "io/binary.h"
#include "io/file_limits.h"
#include "io/formats.h"
#include "io/gmap_catalogue.h"
#include "io/scanner.h"

namespace cleave::io {
namespace {

// Version 2 adds vec2, the order of vertices and the catalogue.
constexpr std::uint32_t current_version = 2;
constexpr std::size_t checksum_size = sizeof(std::uint32_t);  // bytes, at the file's end
constexpr std::size_t most_embeddings = 16 * mesh::most_fields;

std::uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

void write_embedding(const GMap& map, const Embedding& embedding, const std::vector<Dart>& order, std::string& bytes) {
  append_binary<std::uint32_t>(bytes, embedding.name.size());
  bytes += embedding.name;
  const auto codes = [&](auto... values) { (append_binary(bytes, static_cast<std::uint8_t>(values)), ...); };
  codes(embedding.type, embedding.orbit.bits, embedding.split, embedding.merge, embedding.fill);
  for (int k = 0; k < width(embedding.type); ++k) append_binary(bytes, embedding.default_value[k]);

  // Each cell's value, in the order of the cells' first darts.
  const gmap_internal::ColumnStore& column = *gmap_internal::Storage::of(map).find_column(embedding.name);
  const gmap_internal::CellTable& table = *gmap_internal::Storage::of(map).find_table(embedding.orbit);
  gmap_internal::make_room(bytes, table.slots * column.value_size());
  std::vector<bool> written(table.slots, false);
  for (const Dart dart : order) {
    const std::uint32_t cell = table.index[dart.index];
    if (written[cell]) continue;
    written[cell] = true;
    bytes.append(reinterpret_cast<const char*>(column.value(cell)), column.value_size());
  }
}

template <class Code>
Code read_code(Scanner& in, Code last) {
  const auto code = in.binary<std::uint8_t>();
  if (code > static_cast<std::uint8_t>(last)) in.fail("an embedding has a code that this version does not have");
  return static_cast<Code>(code);
}

void read_embedding(Scanner& in, GMap& map) {
  Embedding embedding;
  embedding.name = in.take(in.binary<std::uint32_t>());
  embedding.type = read_code(in, ValueType::Vec2);
  if (embedding.type == ValueType::Dart) in.fail("an embedding holds darts");
  embedding.orbit.bits = read_code(in, Orbit::component(map.dimension()).bits);
  embedding.split = read_code(in, Split::Reset);
  embedding.merge = read_code(in, Merge::Keep);
  embedding.fill = read_code(in, Fill::Default);
  for (int k = 0; k < width(embedding.type); ++k) embedding.default_value[k] = in.binary<abi::Word>();

  if (map.find_embedding(embedding.name)) in.fail("two embeddings have one name");
  if (embedding.split == Split::Share && !holds_reals(embedding.type))
    in.fail("an embedding of ints splits into shares");
  map.add_embedding(embedding);

  // A new table numbers its cells in the order of their lowest darts.
  const gmap_internal::Storage& storage = gmap_internal::Storage::of(map);
  const gmap_internal::ColumnStore& column = *storage.columns.back();
  const std::string_view values = in.take(storage.find_table(embedding.orbit)->slots * column.value_size());
  std::memcpy(column.value(0), values.data(), values.size());
}

GMap read_links(Scanner& in) {
  const auto dimension = in.binary<std::uint32_t>();
  if (dimension != 2 && dimension != 3) in.fail("the dimension is neither 2 nor 3");

  const std::size_t darts = in.checked_count(in.binary<std::uint32_t>(), "darts");
  const std::string_view raw = in.take(sizeof(std::uint32_t) * darts * (dimension + 1));
  std::vector<std::uint32_t> links(raw.size() / sizeof(std::uint32_t));
  std::ranges::copy(raw, reinterpret_cast<char*>(links.data()));

  try {
    return GMap::from_links(static_cast<int>(dimension), links);
  } catch (const InputError& error) {
    in.fail(error.what());
  }
}

void read_vertex_order(Scanner& in, GMap& map) {
  const std::string_view raw = in.take(sizeof(std::uint32_t) * in.binary<std::uint32_t>());
  std::vector<std::uint32_t> ranks(raw.size() / sizeof(std::uint32_t));
  std::ranges::copy(raw, reinterpret_cast<char*>(ranks.data()));
  gmap_internal::set_vertex_order(map, std::move(ranks));
}

}  // namespace

std::string write_gmap(const GMap& map) {
  const auto [order, numbers] = gmap_internal::pack(map);
  std::string bytes(gmap_signature);
  append_binary(bytes, current_version);
  append_binary<std::uint32_t>(bytes, map.dimension());
  append_binary<std::uint32_t>(bytes, order.size());

  std::size_t at = bytes.size();
  const std::size_t link_bytes = order.size() * (map.dimension() + 1) * sizeof(std::uint32_t);
  gmap_internal::make_room(bytes, link_bytes + map.memory_in_use() / 2);  // and most likely the values too
  bytes.resize(at + link_bytes);
  for (const Dart dart : order) {
    for (int i = 0; i <= map.dimension(); ++i, at += sizeof(std::uint32_t))
      std::memcpy(&bytes[at], &numbers[map.alpha(i, dart).index], sizeof(std::uint32_t));
  }

  append_binary<std::uint32_t>(bytes, map.embeddings().size());
  for (const Embedding& embedding : map.embeddings()) write_embedding(map, embedding, order, bytes);

  const std::vector<std::uint32_t> ranks = gmap_internal::packed_vertex_order(map, order);
  append_binary<std::uint32_t>(bytes, ranks.size());
  bytes.append(reinterpret_cast<const char*>(ranks.data()), ranks.size() * sizeof(std::uint32_t));

  const mesh::Catalogue empty;
  const std::shared_ptr<const mesh::Catalogue> catalogue = gmap_internal::catalogue_of(map);
  append_catalogue(catalogue != nullptr ? *catalogue : empty, bytes);

  append_binary(bytes, checksum(bytes));
  return bytes;
}

GMap read_gmap(const File& file) {
  const std::string& bytes = file.bytes;
  std::string expected_end;
  const std::size_t content_size = std::max(bytes.size(), checksum_size) - checksum_size;
  append_binary(expected_end, checksum(std::string_view(bytes).substr(0, content_size)));
  const bool intact = bytes.ends_with(expected_end);

  Scanner in(file.name, bytes);
  in.start_binary(false);
  if (in.take(gmap_signature.size()) != gmap_signature) in.fail("this is no .gmap file");
  const auto version = in.binary<std::uint32_t>();
  if (version < 1 || version > current_version) {
    in.fail("the file has version " + std::to_string(version) +
            " of the format, which needs a later release of Cleave");
  }
  if (!intact) throw InputError(file.name + ": the checksum is wrong, so the file is damaged or cut short");

  GMap map = read_links(in);
  auto count = in.binary<std::uint32_t>();
  if (count > most_embeddings) in.fail("a map may have at most 4096 embeddings");
  for (; count > 0; --count) read_embedding(in, map);
  if (version == 1) return map;

  read_vertex_order(in, map);
  gmap_internal::set_catalogue(map, std::make_shared<mesh::Catalogue>(read_catalogue(in)));
  return map;
}

}  // namespace cleave::io
