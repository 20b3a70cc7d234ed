#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace tandem::experiments {

/// Reserves room, and asks the kernel to fill it by large pages. With small ones, their faults take
/// as long as parsing a file does.
template <class Container>
void reserve_in_large_pages(Container& container, std::size_t size) {
  constexpr std::size_t large_page = std::size_t{2} << 20;
  container.reserve(size);
  void* start = container.data();
  std::size_t bytes = size * sizeof(typename Container::value_type);
  if (std::align(large_page, large_page, start, bytes) != nullptr)
    madvise(start, bytes - bytes % large_page, MADV_HUGEPAGE);
}

}  // namespace tandem::experiments
