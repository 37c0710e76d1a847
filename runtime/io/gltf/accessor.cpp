#include "io/gltf/accessor.h"
#include "gmap/large_arrays.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <type_traits>

namespace cleave::io::gltf {
namespace {

constexpr std::size_t column_alignment = 4;  // bytes, for the columns of a matrix

template <class Number>
double load_as(const char* bytes, bool is_normalised) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  const auto value = static_cast<double>(number);
  if (!is_normalised || std::is_floating_point_v<Number>) return value;
  return std::max(value / std::numeric_limits<Number>::max(), -1.0);
}

double load_number(const char* bytes, int type, bool is_normalised) {
  switch (type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE: return load_as<std::int8_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return load_as<std::uint8_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_SHORT: return load_as<std::int16_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return load_as<std::uint16_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_INT: return load_as<std::int32_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return load_as<std::uint32_t>(bytes, is_normalised);
    case TINYGLTF_COMPONENT_TYPE_FLOAT: return load_as<float>(bytes, is_normalised);
    default: return load_as<double>(bytes, is_normalised);
  }
}

std::size_t size_of_component(int type, const std::string& place) {
  const int size = tinygltf::GetComponentSizeInBytes(type);
  if (size < 0) throw InputError(fmt::format("{} has the unknown componentType {}", place, type));
  return size;
}

std::size_t columns_of(int type) {
  if (type == TINYGLTF_TYPE_MAT2) return 2;
  if (type == TINYGLTF_TYPE_MAT3) return 3;
  return type == TINYGLTF_TYPE_MAT4 ? 4 : 1;
}

}  // namespace

Accessor::Accessor(Document& document, int number)
    : source_(item(document.model.accessors, number, "accessors")), place_(fmt::format("accessors[{}]", number)) {
  // Lay out one row.
  const std::size_t component_size = size_of_component(source_.componentType, place_);
  const std::size_t columns = columns_of(source_.type);
  const std::size_t height = tinygltf::GetNumComponentsInType(source_.type) / columns;
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t k = 0; k < height; ++k) offsets_.push_back(row_size_ + k * component_size);
    row_size_ += height * component_size;
    if (columns > 1) row_size_ = (row_size_ + column_alignment - 1) / column_alignment * column_alignment;
  }

  if (source_.bufferView >= 0) {
    stride_ = item(document.model.bufferViews, source_.bufferView, "bufferViews").byteStride;
    if (stride_ == 0) stride_ = row_size_;
    if (stride_ < row_size_) throw InputError(place_ + " has rows that are longer than its byteStride");
    dense_ = array_in(document, source_.bufferView, source_.byteOffset, size(), stride_, row_size_);
  }

  if (source_.sparse.isSparse) {
    const auto& [count, is_sparse, indices, values] = source_.sparse;
    const std::size_t index_size = size_of_component(indices.componentType, place_ + ".sparse.indices");
    sparse_rows_ = array_in(document, indices.bufferView, indices.byteOffset, count, index_size, index_size);
    sparse_values_ = array_in(document, values.bufferView, values.byteOffset, count, row_size_, row_size_);
    check_sparse_rows(document.allowance);
  }
}

void Accessor::check_sparse_rows(Allowance& allowance) const {
  const int type = source_.sparse.indices.componentType;
  const std::size_t index_size = tinygltf::GetComponentSizeInBytes(type);
  allowance.spend(sparse_rows_.size(), 1, place_);

  double previous = -1;
  for (std::size_t at = 0; at < sparse_rows_.size(); at += index_size) {
    const double row = load_number(&sparse_rows_[at], type, false);
    const bool is_in_order = row > previous && row < static_cast<double>(size());
    if (!is_in_order) throw InputError(fmt::format("{}.sparse.indices must rise, and stay below {}", place_, size()));
    previous = row;
  }
}

std::string_view Accessor::array_in(const Document& document, int view, std::size_t offset, std::size_t count,
                                    std::size_t stride, std::size_t row_size) const {
  const std::string_view bytes = document.view(view);
  const std::size_t length = count == 0 ? 0 : (count - 1) * stride + row_size;
  if (offset + length > bytes.size()) {
    throw InputError(fmt::format("{} ends at byte {} of bufferViews[{}], which has {}", place_, offset + length, view,
                                 bytes.size()));
  }
  return bytes.substr(offset, length);
}

bool Accessor::is_whole() const { return !source_.normalized && source_.componentType < TINYGLTF_COMPONENT_TYPE_FLOAT; }

void Accessor::require_width(std::size_t least, std::size_t most, std::string_view use) const {
  if (width() < least || width() > most) {
    throw InputError(fmt::format("{} has {} numbers in a row, so it cannot be {}", place_, width(), use));
  }
}

/// By bisection, since the rows that are replaced come in order.
const char* Accessor::find_replacement(std::size_t row) const {
  const int type = source_.sparse.indices.componentType;
  const std::size_t index_size = tinygltf::GetComponentSizeInBytes(type);
  std::size_t low = 0;
  std::size_t high = sparse_rows_.size() / index_size;
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    const double replaced = load_number(&sparse_rows_[middle * index_size], type, false);
    if (replaced == static_cast<double>(row)) return &sparse_values_[middle * row_size_];
    if (replaced < static_cast<double>(row)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return nullptr;
}

void Accessor::append_row(std::size_t row, std::vector<double>& values) const {
  const char* bytes = sparse_rows_.empty() ? nullptr : find_replacement(row);
  if (bytes == nullptr && !dense_.empty()) bytes = &dense_[row * stride_];

  for (const std::size_t offset : offsets_) {
    values.push_back(bytes == nullptr ? 0 : load_number(bytes + offset, source_.componentType, source_.normalized));
  }
}

std::vector<double> Accessor::rows(std::span<const std::uint32_t> rows, Allowance& allowance) const {
  allowance.spend(rows.size(), width() * sizeof(double), place_);
  std::vector<double> values;
  gmap_internal::make_room(values, rows.size() * width());
  for (const std::uint32_t row : rows) append_row(row, values);
  return values;
}

}  // namespace cleave::io::gltf
