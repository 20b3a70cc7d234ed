#include <tandem/em/internal_memory.hpp>
#include <tandem/em/stores/host_bytes.hpp>

#include <algorithm>
#include <limits>
#include <new>
#include <string>
#include <utility>

namespace tandem::em {

MemoryExceeded::MemoryExceeded(Index wanted, Index held, Index capacity)
    : std::runtime_error("internal memory exceeded: " + std::to_string(wanted) +
                         " more words are needed while " + std::to_string(held) +
                         " of M = " + std::to_string(capacity) + " are held") {}

void Buffer::GiveBack::operator()(std::byte* bytes) const noexcept {
  constexpr Index largest_spare = Index{1} << 14;
  memory->held_ -= words;
  if (words > largest_spare) return std::free(bytes);
  InternalMemory::Spare moving{bytes, words};
  for (InternalMemory::Spare& spare : memory->spares_) {
    std::swap(spare, moving);
    if (moving.bytes == nullptr) return;
  }
  std::free(moving.bytes);
}

InternalMemory::~InternalMemory() {
  for (const Spare& spare : spares_) std::free(spare.bytes);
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
  buffer.bytes_ = {bytes != nullptr ? bytes : detail::host_bytes(size * max_word_bytes),
                   {this, words}};
  held_ += words;
  return buffer;
}

}  // namespace tandem::em
