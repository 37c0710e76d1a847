#pragma once

#include <tiny_gltf.h>

#include <span>

namespace cleave::io::gltf {

/// Appends to the model's one buffer, and returns the number of the new view. `items` must not be empty.
template <class Item>
int add_view(tinygltf::Model& model, std::span<const Item> items, int target = 0) {
  constexpr std::size_t alignment = 4;  // bytes, as glTF asks of vertex data
  model.buffers.resize(1);
  std::vector<unsigned char>& buffer = model.buffers[0].data;
  buffer.resize((buffer.size() + alignment - 1) / alignment * alignment);

  tinygltf::BufferView& view = model.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = buffer.size();
  view.byteLength = items.size_bytes();
  view.target = target;

  const auto* bytes = reinterpret_cast<const unsigned char*>(items.data());
  buffer.insert(buffer.end(), bytes, bytes + items.size_bytes());
  return static_cast<int>(model.bufferViews.size() - 1);
}

}  // namespace cleave::io::gltf
