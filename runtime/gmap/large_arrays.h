/// \file
/// Most of the time to fill a large new array goes to page faults, unless its pages are huge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

namespace cleave::gmap_internal {

/// Does nothing for a small block.
void ask_for_huge_pages(void* data, std::size_t size);

/// For a container that may grow large.
template <class T>
struct LargeAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  static T* allocate(std::size_t count) {
    T* data = std::allocator<T>().allocate(count);
    ask_for_huge_pages(data, count * sizeof(T));
    return data;
  }
  static void deallocate(T* data, std::size_t count) { std::allocator<T>().deallocate(data, count); }
  bool operator==(const LargeAllocator&) const = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

/// Makes room in a vector or a string for `more` elements.
template <class Array>
void make_room(Array& array, std::size_t more) {
  if (array.size() + more <= array.capacity()) return;
  Array larger;
  larger.reserve(std::max(array.size() + more, 2 * array.capacity()));
  ask_for_huge_pages(larger.data(), larger.capacity() * sizeof(array[0]));
  larger.assign(array.begin(), array.end());
  array.swap(larger);
}

}  // namespace cleave::gmap_internal
