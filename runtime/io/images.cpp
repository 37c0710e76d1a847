#include "io/images.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <fstream>
#include <utility>

#include "system/text_file.h"

namespace cleave::io {

namespace fs = std::filesystem;

namespace {

using namespace std::string_view_literals;

constexpr std::size_t image_header_size = 18;  // bytes; TGA's is the longest that is looked at
constexpr std::size_t longest_image_stem = 100;

/// TGA has no signature, so its header must make sense: the kinds of palette and of image, and the bits of a pixel.
bool is_tga(std::string_view bytes) {
  const auto is_among = [&](std::size_t at, std::string_view allowed) {
    return allowed.find(bytes[at]) != std::string_view::npos;
  };
  return bytes.size() >= image_header_size && is_among(1, "\0\1"sv) && is_among(2, "\1\2\3\x09\x0a\x0b"sv) &&
         is_among(16, "\x08\x0f\x10\x18\x20"sv);
}

/// "BM" could start a text, so the size of the second header, which is below 256, must follow too.
bool is_bmp(std::string_view bytes) {
  return bytes.size() >= image_header_size && bytes.starts_with("BM") && bytes.substr(15, 3) == "\0\0\0"sv;
}

bool is_url(std::string_view name) { return name.find("://") != std::string_view::npos; }

std::string with_slashes(std::string_view name) {
  std::string path(name);
  std::ranges::replace(path, '\\', '/');
  return path;
}

/// The file itself, or the first in its folder whose name differs only in case.
std::optional<fs::path> in_any_case(const fs::path& path) {
  std::error_code missing;
  if (fs::is_regular_file(path, missing)) return path;

  const std::string wanted = system::lower_case(path.filename().string());
  std::optional<fs::path> found;
  for (const fs::directory_entry& entry : fs::directory_iterator(path.parent_path(), missing)) {
    const bool fits = system::lower_case(entry.path().filename().string()) == wanted && entry.is_regular_file(missing);
    if (fits && (!found || entry.path() < *found)) found = entry.path();
  }
  return found;
}

std::string header_of(const fs::path& path) {
  std::string header(image_header_size, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(header.data(), std::ssize(header));
  header.resize(file.gcount());
  return header;
}

/// A name that every format can refer to without quoting.
std::string stem_for(const mesh::Image& image, const fs::path& output) {
  std::string stem = fs::path(with_slashes(image.name)).stem().string().substr(0, longest_image_stem);
  if (stem.empty()) stem = output.stem().string() + "_texture";
  std::ranges::replace_if(stem, [](unsigned char c) { return c > '~' || (std::isalnum(c) == 0 && c != '-'); }, '_');
  if (stem.starts_with('-')) stem[0] = '_';  // MTL would take it for an option
  return stem;
}

std::string place_image(const mesh::Image& image, const std::string& extension, Output& output) {
  const std::string stem = stem_for(image, output.path);
  for (int copy = 1;; ++copy) {
    std::string name = copy == 1 ? stem + extension : fmt::format("{}_{}{}", stem, copy, extension);

    const auto planned = std::ranges::find(output.beside, name, &File::name);
    if (planned != output.beside.end()) {
      if (planned->bytes == image.bytes) return name;
      continue;
    }

    std::error_code missing;
    const fs::path path = output.path.parent_path() / name;
    if (!fs::exists(fs::symlink_status(path, missing))) {
      output.beside.push_back({name, image.bytes});
      return name;
    }
    if (fs::file_size(path, missing) == image.bytes.size() && system::read_bytes(path) == image.bytes) return name;
  }
}

}  // namespace

std::optional<std::string> image_extension(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 11> signatures{{{"\x89PNG\r\n\x1a\n", ".png"},
                                                                                 {"\xff\xd8\xff", ".jpg"},
                                                                                 {"GIF87a", ".gif"},
                                                                                 {"GIF89a", ".gif"},
                                                                                 {"II*\0"sv, ".tif"},
                                                                                 {"MM\0*"sv, ".tif"},
                                                                                 {"DDS \x7c\0"sv, ".dds"},
                                                                                 {"\xabKTX 20\xbb", ".ktx2"},
                                                                                 {"\x76\x2f\x31\x01", ".exr"},
                                                                                 {"#?RADIANCE", ".hdr"},
                                                                                 {"8BPS\0\1"sv, ".psd"}}};
  for (const auto& [signature, extension] : signatures) {
    if (bytes.starts_with(signature)) return extension;
  }

  if (bytes.size() >= image_header_size && bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP") return ".webp";
  if (is_bmp(bytes)) return ".bmp";
  if (is_tga(bytes)) return ".tga";
  return std::nullopt;
}

std::optional<fs::path> find_beside(const fs::path& mesh, std::string_view name) {
  if (is_url(name) || name.find('\0') != std::string_view::npos) return std::nullopt;

  const fs::path folder = mesh.has_parent_path() ? mesh.parent_path() : ".";
  const fs::path named = with_slashes(name);
  for (const fs::path& path : {folder / named, folder / named.filename(), folder / "textures" / named.filename()}) {
    if (std::optional<fs::path> found = in_any_case(path)) return found;
  }
  return std::nullopt;
}

mesh::Image load_image(const fs::path& mesh, const std::string& name, std::vector<std::string>& notes) {
  const auto without_content = [&](const std::string& reason) {
    notes.push_back(fmt::format("the texture '{}' {}, so only its name is kept", system::plain_name(name), reason));
    return mesh::Image{name, {}};
  };
  if (is_url(name)) return without_content("is a URL, which is never fetched");

  const std::optional<fs::path> path = find_beside(mesh, name);
  if (!path) return without_content("is missing");
  if (!std::ifstream(*path)) return without_content("cannot be read");
  if (!image_extension(header_of(*path))) return without_content("is not an image");
  return {name, system::read_bytes(*path)};
}

std::vector<std::string> place_images(const std::vector<mesh::Image>& images, Output& output) {
  std::vector<std::string> names;
  names.reserve(images.size());
  for (const mesh::Image& image : images) {
    const std::optional<std::string> extension = image_extension(image.bytes);
    names.push_back(extension ? place_image(image, *extension, output) : image.name);
  }
  return names;
}

}  // namespace cleave::io
