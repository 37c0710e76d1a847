#include "io/gltf/portable_image.h"

#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "io/file_limits.h"
#include "io/images.h"

namespace cleave::io::gltf {
namespace {

std::optional<std::string> convert_to_png(const std::string& bytes) {
  constexpr std::size_t most_bytes = std::numeric_limits<int>::max() / 2;  // stb counts in ints
  if (bytes.size() > most_bytes) return std::nullopt;
  const auto* const data = reinterpret_cast<const unsigned char*>(bytes.data());
  const int size = static_cast<int>(bytes.size());

  // A header can promise far more pixels than the file holds.
  int columns = 0;
  int rows = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &columns, &rows, &channels) == 0) return std::nullopt;
  const double decoded = std::abs(static_cast<double>(columns) * rows * channels);
  if (decoded == 0 || decoded > static_cast<double>(std::min(most_decoded(size), most_bytes))) return std::nullopt;

  const std::unique_ptr<unsigned char, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(data, size, &columns, &rows, &channels, 0), stbi_image_free);
  if (!pixels) return std::nullopt;

  std::string png;
  const auto append = [](void* to, void* from, int count) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(from), count);
  };
  if (stbi_write_png_to_func(append, &png, columns, rows, channels, pixels.get(), 0) == 0) return std::nullopt;
  return png;
}

}  // namespace

std::optional<PortableImage> make_portable(const std::string& bytes) {
  const std::optional<std::string> extension = image_extension(bytes);
  if (!extension) return std::nullopt;
  if (extension == ".png") return PortableImage{"image/png", bytes};
  if (extension == ".jpg") return PortableImage{"image/jpeg", bytes};
  if (extension == ".webp") return PortableImage{"image/webp", bytes};

  std::optional<std::string> png = convert_to_png(bytes);
  if (!png) return std::nullopt;
  return PortableImage{"image/png", std::move(*png)};
}

}  // namespace cleave::io::gltf
