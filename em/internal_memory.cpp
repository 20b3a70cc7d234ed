#include <tandem/em/internal_memory.hpp>
#include <tandem/em/stores/host_pages.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <new>
#include <string>
#include <utility>

namespace tandem::em {
namespace {

constexpr Index most_on_the_heap = Index{1} << 14;

/// On a cache line, with the distance to the allocation's start in the byte before. The heap does
/// not use the holes that its own aligned allocations leave, and would grow to several times M.
std::byte* from_the_heap(std::size_t size) {
  constexpr std::size_t line = 64;
  auto* const start = static_cast<std::byte*>(std::malloc(size + line));
  if (start == nullptr) throw std::bad_alloc();
  const std::size_t skipped = line - reinterpret_cast<std::uintptr_t>(start) % line;
  start[skipped - 1] = static_cast<std::byte>(skipped);
  return start + skipped;
}

void release(std::byte* bytes, Index words) noexcept {
  if (bytes == nullptr) return;
  if (words <= most_on_the_heap) return std::free(bytes - std::to_integer<int>(bytes[-1]));
  detail::Unmap{static_cast<std::size_t>(words) * max_word_bytes}(bytes);
}

}  // namespace

MemoryExceeded::MemoryExceeded(Index wanted, Index held, Index capacity)
    : std::runtime_error("internal memory exceeded: " + std::to_string(wanted) +
                         " more words are needed while " + std::to_string(held) +
                         " of M = " + std::to_string(capacity) + " are held") {}

void Buffer::GiveBack::operator()(std::byte* bytes) const noexcept {
  memory->held_ -= words;
  InternalMemory::Spare moving{bytes, words};
  for (InternalMemory::Spare& spare : memory->spares_) {
    std::swap(spare, moving);
    if (moving.bytes == nullptr) return;
  }
  release(moving.bytes, moving.words);
}

void InternalMemory::free_spares() noexcept {
  for (Spare& spare : spares_) release(std::exchange(spare.bytes, nullptr), spare.words);
}

// The buffers and the spares together stay within M.
std::byte* InternalMemory::fresh_bytes(Index words) {
  const std::size_t size = static_cast<std::size_t>(words) * max_word_bytes;
  if (words <= most_on_the_heap) return from_the_heap(size);
  Index room = capacity_ - held_ - words;
  for (Spare& spare : spares_) {
    if (spare.bytes != nullptr && (room -= spare.words) < 0)
      release(std::exchange(spare.bytes, nullptr), spare.words);
  }
  return detail::host_pages(size).release();
}

void InternalMemory::hold_briefly(Index words) {
  if (words < 0) throw std::invalid_argument("a buffer cannot have a negative size");
  if (words > capacity_ - held_) throw MemoryExceeded(words, held_, capacity_);
  peak_ = std::max(peak_, held_ + words);
}

Buffer InternalMemory::reserve(Index words) {
  hold_briefly(words);
  const auto size = static_cast<std::size_t>(words);
  if (size > std::numeric_limits<std::size_t>::max() / max_word_bytes) throw std::bad_alloc();

  std::byte* bytes = nullptr;
  for (Spare& spare : spares_) {
    if (bytes == nullptr && spare.words == words) bytes = std::exchange(spare.bytes, nullptr);
  }
  Buffer buffer;
  buffer.bytes_ = {bytes != nullptr ? bytes : fresh_bytes(words), {this, words}};
  held_ += words;
  return buffer;
}

}  // namespace tandem::em
