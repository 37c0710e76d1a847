#include "render/mipmap.h"

#include <fmt/core.h>
#include <stb/stb_image.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "render/raster.h"

namespace cleave::render {
namespace {

constexpr int texel_channels = 4;
constexpr double brightest_texel = 255;
constexpr int most_taps = 8;  // along the longer side of a footprint, as on graphics cards

/// Colours are stored with the display's gamma, and alpha is stored as it is.
Rgba decode_texel(const std::uint8_t* texel) {
  static const std::array<double, 256> linear = [] {
    std::array<double, 256> all{};
    for (std::size_t k = 0; k < all.size(); ++k)
      all[k] = std::pow(static_cast<double>(k) / brightest_texel, display_gamma);
    return all;
  }();
  return {linear[texel[0]], linear[texel[1]], linear[texel[2]], texel[3] / brightest_texel};
}

void add_weighted(Rgba& sum, double weight, const Rgba& value) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += weight * value[k];
}

/// The texels that one texel of a smaller copy covers along an axis, and their shares of it. An odd size makes three.
struct TexelSpan {
  int first = 0, count = 0;
  std::array<double, 3> shares{};
};

std::vector<TexelSpan> texel_spans(int size, int smaller) {
  const double length = static_cast<double>(size) / smaller;
  std::vector<TexelSpan> spans(smaller);
  for (int k = 0; k < smaller; ++k) {
    TexelSpan& span = spans[k];
    span.first = 2 * k;
    span.count = std::min(2 + size % 2, size);
    for (int n = 0; n < span.count; ++n) {
      const double texel = span.first + n;
      span.shares[n] = (std::min(texel + 1, (k + 1) * length) - std::max(texel, k * length)) / length;
    }
  }
  return spans;
}

/// The texel that a whole number stands for.
std::size_t wrap_texel(double place, int size, mesh::Texture::Wrap wrap) {
  constexpr double furthest = 1e15;  // within the whole numbers that are exact
  const auto index = static_cast<std::int64_t>(std::clamp(place, -furthest, furthest));
  if (index >= 0 && index < size) return index;
  if (wrap == mesh::Texture::Wrap::Clamp) return index < 0 ? 0 : size - 1;

  const std::int64_t period = std::int64_t{size} * (wrap == mesh::Texture::Wrap::Mirror ? 2 : 1);
  const std::int64_t within = (index % period + period) % period;
  return within < size ? within : period - 1 - within;
}

}  // namespace

Mipmap::Mipmap(std::string_view file, std::size_t most_kept, std::size_t& budget) {
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
  const auto length = static_cast<int>(std::min<std::size_t>(file.size(), std::numeric_limits<int>::max()));

  // The header is asked first, since a small file can state any size.
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(bytes, length, &width, &height, &channels) == 0) {
    throw InputError("is damaged, or is no PNG, JPEG, BMP, TGA or GIF");
  }
  const auto count = static_cast<std::size_t>(std::abs(std::int64_t{width} * height));  // a BMP's height has a sign
  if (count > most_texels) throw InputError(fmt::format("has {} pixels, and the limit is {}", count, most_texels));
  if (count > budget) throw InputError("is beyond the limit on the pixels of all images together");
  budget -= count;

  const std::unique_ptr<stbi_uc, void (*)(void*)> decoded(
      stbi_load_from_memory(bytes, length, &width, &height, &channels, texel_channels), stbi_image_free);
  if (decoded == nullptr || count == 0) throw InputError("is damaged");
  has_alpha_ = channels % 2 == 0;

  const auto is_kept = [&](int across, int down) {
    return std::cmp_less_equal(std::int64_t{across} * down, std::max<std::size_t>(most_kept, 1));
  };
  Level level{width, height};
  if (is_kept(width, height)) {
    level.texels.assign(decoded.get(), decoded.get() + texel_channels * static_cast<std::size_t>(width) * height);
  } else {
    level = halved(width, height, decoded.get());
  }

  while (level.width > 1 || level.height > 1) {
    Level smaller = halved(level.width, level.height, level.texels.data());
    if (is_kept(level.width, level.height)) levels_.push_back(std::move(level));
    level = std::move(smaller);
  }
  levels_.push_back(std::move(level));
}

Mipmap::Level Mipmap::halved(int width, int height, const std::uint8_t* texels) {
  Level half{std::max(width / 2, 1), std::max(height / 2, 1)};
  half.texels.reserve(texel_channels * static_cast<std::size_t>(half.width) * half.height);

  // The mean is taken of light, not of bytes, or fine patterns would come out too dark.
  const std::vector<TexelSpan> columns = texel_spans(width, half.width);
  for (const TexelSpan& rows : texel_spans(height, half.height)) {
    for (const TexelSpan& span : columns) {
      Rgba mean{};
      for (int y = 0; y < rows.count; ++y) {
        const std::uint8_t* row = texels + texel_channels * static_cast<std::size_t>(rows.first + y) * width;
        for (int x = 0; x < span.count; ++x) {
          const std::uint8_t* texel = row + texel_channels * static_cast<std::size_t>(span.first + x);
          add_weighted(mean, rows.shares[y] * span.shares[x], decode_texel(texel));
        }
      }

      for (int k = 0; k < 3; ++k) half.texels.push_back(encode_gamma(static_cast<float>(std::min(mean[k], 1.0))));
      half.texels.push_back(static_cast<std::uint8_t>(std::lround(brightest_texel * mean[3])));
    }
  }
  return half;
}

Rgba Mipmap::bilinear(const Level& level, const Uv& uv, std::array<mesh::Texture::Wrap, 2> wrap) {
  // In texels from the centre of the top left one.
  const double x = uv[0] * level.width - 0.5;
  const double y = (1 - uv[1]) * level.height - 0.5;
  if (!std::isfinite(x) || !std::isfinite(y)) return decode_texel(level.texels.data());

  const double left = std::floor(x);
  const double top = std::floor(y);
  const std::array columns{wrap_texel(left, level.width, wrap[0]), wrap_texel(left + 1, level.width, wrap[0])};
  const std::array rows{wrap_texel(top, level.height, wrap[1]), wrap_texel(top + 1, level.height, wrap[1])};
  const std::array column_weights{1 - (x - left), x - left};
  const std::array row_weights{1 - (y - top), y - top};

  Rgba colour{};
  for (std::size_t j = 0; j < 2; ++j) {
    for (std::size_t i = 0; i < 2; ++i) {
      const std::uint8_t* texel = &level.texels[texel_channels * (rows[j] * level.width + columns[i])];
      add_weighted(colour, row_weights[j] * column_weights[i], decode_texel(texel));
    }
  }
  return colour;
}

Rgba Mipmap::sample(const Footprint& footprint, std::array<mesh::Texture::Wrap, 2> wrap) const {
  const auto texels_along = [&](const Uv& side) {
    const Uv texels{side[0] * levels_[0].width, side[1] * levels_[0].height};
    return std::sqrt(texels[0] * texels[0] + texels[1] * texels[1]);
  };
  const double across = texels_along(footprint.across);
  const double down = texels_along(footprint.down);
  if (!std::isfinite(across + down)) return decode_texel(levels_.back().texels.data());

  // Several taps along the longer side keep a slanting surface sharp. Each covers a square, whose size picks the level.
  const Uv& long_side = across > down ? footprint.across : footprint.down;
  const double longer = std::max({across, down, 1.0});
  const double shorter = std::max(std::min(across, down), 1.0);
  const int taps = static_cast<int>(std::min<double>(std::round(longer / shorter), most_taps));
  const double detail = std::min(std::log2(std::max(longer / taps, shorter)), static_cast<double>(levels_.size() - 1));
  const auto finer = static_cast<std::size_t>(detail);
  const double coarser_share = detail - static_cast<double>(finer);

  Rgba colour{};
  for (int tap = 0; tap < taps; ++tap) {
    const double along = (tap + 0.5) / taps - 0.5;
    const Uv uv{footprint.centre[0] + along * long_side[0], footprint.centre[1] + along * long_side[1]};
    add_weighted(colour, (1 - coarser_share) / taps, bilinear(levels_[finer], uv, wrap));
    if (coarser_share > 0) add_weighted(colour, coarser_share / taps, bilinear(levels_[finer + 1], uv, wrap));
  }
  return colour;
}

}  // namespace cleave::render
