#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>

namespace tandem::em::detail {

struct Unmap {
  std::size_t bytes = 0;
  void operator()(std::byte* pages) const noexcept { munmap(pages, bytes); }
};
using HostPages = std::unique_ptr<std::byte, Unmap>;

/// For a buffer that comes and goes. The heap would keep its pages, and a run on disk promises how
/// much memory it takes.
inline HostPages host_pages(std::size_t bytes) {
  void* const pages =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  if (bytes >= std::size_t{16} << 20) madvise(pages, bytes, MADV_HUGEPAGE);
  return {static_cast<std::byte*>(pages), {bytes}};
}

}  // namespace tandem::em::detail
