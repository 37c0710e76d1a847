#include "io/gltf/document.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <nlohmann/json.hpp>

#include "io/gltf/check_json.h"
#include "io/gltf/extensions.h"
#include "io/gltf/uri.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

using nlohmann::json;

// From the glTF 2.0 specification, in bytes.
constexpr std::size_t glb_header_size = 12;
constexpr std::size_t chunk_header_size = 8;

constexpr int deepest_json = 200;          // tinygltf descends by recursion
constexpr std::size_t object_cost = 2048;  // bytes; about the most that tinygltf makes of one JSON object

struct Chunks {
  std::string_view text, binary;
};

Chunks split_chunks(std::string_view bytes) {
  if (!bytes.starts_with("glTF")) return {.text = bytes};

  const auto word_at = [&](std::size_t at) {
    std::uint32_t word = 0;
    std::memcpy(&word, &bytes[at], sizeof word);
    return std::size_t{word};
  };
  if (bytes.size() < glb_header_size) throw InputError("it is cut short in its header");
  if (word_at(4) != 2) throw InputError(fmt::format("it is GLB of version {}, and only 2 is read", word_at(4)));
  const std::size_t end = word_at(8);
  if (end > bytes.size()) throw InputError(fmt::format("it is cut short: it has {} of {} bytes", bytes.size(), end));

  // Chunks of other kinds are to be ignored.
  Chunks chunks;
  for (std::size_t at = glb_header_size; at + chunk_header_size <= end; at += chunk_header_size + word_at(at)) {
    if (at + chunk_header_size + word_at(at) > end) {
      throw InputError(fmt::format("the chunk at byte {} runs past the end of the file", at));
    }
    const std::string_view kind = bytes.substr(at + 4, 4);
    const std::string_view content = bytes.substr(at + chunk_header_size, word_at(at));
    if (kind == "JSON" && chunks.text.empty()) chunks.text = content;
    if (kind.starts_with("BIN") && chunks.binary.empty()) chunks.binary = content;
  }
  if (chunks.text.empty()) throw InputError("it has no JSON chunk");
  return chunks;
}

/// Returns the number of objects.
std::size_t check_nesting(std::string_view text) {
  std::size_t objects = 0;
  std::int64_t depth = 0;
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') is_quoted = !is_quoted;
    if (c == '\\') ++at;
    if (is_quoted) continue;

    if (c == '{') ++objects;
    if (c == '{' || c == '[') ++depth;
    if (c == '}' || c == ']') --depth;
    if (depth > deepest_json) throw InputError(fmt::format("its JSON is nested more than {} deep", deepest_json));
  }
  return objects;
}

json parse_json(std::string_view chunk, Allowance& allowance) {
  const std::string text = system::decode_text(std::string(chunk));
  allowance.spend(check_nesting(text), object_cost, "its JSON");
  try {
    return json::parse(text);
  } catch (const json::exception& error) {
    // Without the library's code for the error, and without the last token, which may be a whole buffer.
    std::string_view message = error.what();
    message = message.substr(0, message.find("; last read"));
    throw InputError("its JSON is damaged: " + system::plain_name(message.substr(message.find(' ') + 1)));
  }
}

/// Null unless `object` is an object that has it.
const json& json_member(const json& object, const char* key) {
  static const json null;
  const auto found = object.find(key);
  return found == object.end() ? null : *found;
}

std::string text_in(const json& value) { return value.is_string() ? value.get<std::string>() : ""; }

void check_version(const json& root) {
  const std::string version = text_in(json_member(json_member(root, "asset"), "version"));
  if (version.empty()) throw InputError("it has no asset.version, so it is not glTF 2");
  if (!version.starts_with('2')) {
    throw InputError(fmt::format("it is glTF {}, and only version 2 is read", system::plain_name(version)));
  }
}

/// A mesh is whole without the extensions of materials and textures, which get a note like any that is not required.
void check_required_extensions(const json& root) {
  for (const json& entry : json_member(root, "extensionsRequired")) {
    const std::string name = text_in(entry);
    if (std::ranges::count(extension::understood, name) > 0) continue;
    if (name.find("_materials_") != std::string::npos || name.find("_texture_") != std::string::npos) continue;

    const bool is_compression = name.ends_with("_compression");
    throw InputError(fmt::format("it requires the extension {}, which is not read; export it without {}",
                                 system::plain_name(name), is_compression ? "compression" : "that"));
  }
}

tinygltf::Model make_model(const json& root) {
  const std::string text = root.dump();
  if (text.size() > std::numeric_limits<unsigned>::max()) throw InputError("its JSON is longer than 4 GB");

  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks({});
  tinygltf::Model model;
  std::string errors;
  std::string warnings;
  if (!parser.LoadASCIIFromString(&model, &errors, &warnings, text.data(), text.size(), "")) {
    throw InputError("it is not valid glTF: " + system::plain_name(errors.substr(0, errors.find('\n'))));
  }
  return model;
}

}  // namespace

Document::Document(File file) : path(file.name), allowance(file.bytes.size()) {
  const Chunks chunks = split_chunks(contents_[""] = std::move(file.bytes));
  json root = parse_json(chunks.text, allowance);
  check_version(root);
  check_required_extensions(root);
  check_json(root);

  for (const json& buffer : json_member(root, "buffers")) {
    const std::size_t number = buffers_.size();
    const std::string uri = text_in(json_member(buffer, "uri"));
    const std::string_view bytes = uri.empty() ? chunks.binary : load_buffer(uri, number);

    // A later buffer without a URI stands in for compressed data, and no view that is read may lie in it.
    const std::size_t length = uri.empty() && number > 0 ? 0 : json_member(buffer, "byteLength").get<std::size_t>();
    if (bytes.size() < length) {
      throw InputError(fmt::format("buffers[{}] is cut short: it has {} of {} bytes", number, bytes.size(), length));
    }
    buffers_.push_back(bytes.substr(0, length));
  }

  for (const json& image : json_member(root, "images")) {
    const json& view = json_member(image, "bufferView");
    images.push_back({text_in(json_member(image, "name")), text_in(json_member(image, "uri")),
                      view.is_null() ? -1 : view.get<int>()});
  }

  for (const char* list : {"animations", "cameras", "skins"}) unread[list] = json_member(root, list).size();
  unread["lights"] = json_member(json_member(json_member(root, "extensions"), extension::lights), "lights").size();
  for (const char* key : {"animations", "buffers", "cameras", "extensions", "images", "skins"}) root.erase(key);
  model = make_model(root);
}

std::string_view Document::load_buffer(const std::string& uri, std::size_t number) {
  if (is_data_uri(uri)) {
    std::optional<std::string> bytes = decode_data_uri(uri);
    if (!bytes) throw InputError(fmt::format("buffers[{}] has a data URI that is not base64", number));
    return contents_[std::to_string(number)] = std::move(*bytes);
  }

  const std::string subject = fmt::format("buffers[{}] is in '{}', ", number, system::plain_name(uri));
  if (uri.find("://") != std::string::npos) throw InputError(subject + "and a URL is never fetched");
  const std::optional<std::filesystem::path> found = find_buffer(path, uri);
  if (!found) throw InputError(subject + "which is not beside the file");

  // Many buffers may name one file, in many ways.
  std::error_code unknown;
  const std::filesystem::path canonical = std::filesystem::canonical(*found, unknown);
  const auto [entry, is_new] = contents_.try_emplace((unknown ? *found : canonical).string());
  if (is_new) {
    entry->second = system::read_bytes(*found);
    allowance.add_file(entry->second.size());
  }
  return entry->second;
}

std::string_view Document::view(int number) const {
  const tinygltf::BufferView& range = item(model.bufferViews, number, "bufferViews");
  const std::string_view buffer = item(buffers_, range.buffer, "buffers");
  if (range.byteOffset + range.byteLength > buffer.size()) {
    throw InputError(fmt::format("bufferViews[{}] ends at byte {} of a buffer that has {}", number,
                                 range.byteOffset + range.byteLength, buffer.size()));
  }
  return buffer.substr(range.byteOffset, range.byteLength);
}

std::vector<std::string> buffer_uris(const std::string& bytes) {
  Allowance allowance(bytes.size());
  const json root = parse_json(split_chunks(bytes).text, allowance);

  std::vector<std::string> uris;
  for (const json& buffer : json_member(root, "buffers")) uris.push_back(text_in(json_member(buffer, "uri")));
  return uris;
}

}  // namespace cleave::io::gltf
