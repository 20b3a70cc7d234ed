#pragma once

#include <tandem/em/stores/store.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <type_traits>

namespace tandem::em {

/// The widest word: a complex number, or a key with its value.
inline constexpr std::size_t max_word_bytes = 16;

/// One word of the model, whatever its size in bytes.
template <class T>
concept Word = std::is_trivially_copyable_v<T> &&(sizeof(T) <= max_word_bytes);

/// More than M words were wanted in internal memory at once.
class MemoryExceeded : public std::runtime_error {
 public:
  MemoryExceeded(Index wanted, Index held, Index capacity);
};

class InternalMemory;

/// Some words of internal memory, the only place where data can be computed on. They are given
/// back on destruction, so a buffer must not outlive its machine.
class Buffer {
 public:
  Buffer() = default;

  [[nodiscard]] Index size() const { return bytes_ ? bytes_.get_deleter().words : 0; }

  /// The words, read as the type of the arrays that they come from and go to.
  template <Word T>
  [[nodiscard]] std::span<T> as() {
    return {reinterpret_cast<T*>(data()), static_cast<std::size_t>(size())};
  }
  [[nodiscard]] std::byte* data() { return bytes_.get(); }
  [[nodiscard]] const std::byte* data() const { return bytes_.get(); }

 private:
  friend class InternalMemory;

  struct GiveBack {
    InternalMemory* memory;
    Index words;
    void operator()(std::byte* bytes) const noexcept;
  };

  std::unique_ptr<std::byte, GiveBack> bytes_;
};

/// M words, handed out as buffers. Each buffer has host memory of its own and is not cut from one
/// arena, because gaps in an arena could refuse a request that the model allows.
class InternalMemory {
 public:
  explicit InternalMemory(Index capacity) : capacity_(capacity) {}
  InternalMemory(const InternalMemory&) = delete;
  InternalMemory& operator=(const InternalMemory&) = delete;
  ~InternalMemory() { free_spares(); }

  /// Throws MemoryExceeded if fewer than `words` are free. The contents are unspecified.
  [[nodiscard]] Buffer reserve(Index words);
  /// As a buffer that is given back at once.
  void hold_briefly(Index words);
  /// Gives the host the memory that it keeps for later buffers.
  void free_spares() noexcept;

  [[nodiscard]] bool owns(const Buffer& buffer) const {
    return buffer.bytes_ && buffer.bytes_.get_deleter().memory == this;
  }
  [[nodiscard]] Index capacity() const { return capacity_; }
  [[nodiscard]] Index held() const { return held_; }
  [[nodiscard]] Index peak() const { return peak_; }

 private:
  friend class Buffer;

  /// The host memory of the buffers that were given back last, for others of their size. Most
  /// instructions take the same few buffers as the one before, and would spend their time on that.
  struct Spare {
    std::byte* bytes = nullptr;
    Index words = 0;
  };

  [[nodiscard]] std::byte* fresh_bytes(Index words);

  std::array<Spare, 4> spares_{};
  Index capacity_;
  Index held_ = 0;
  Index peak_ = 0;
};

}  // namespace tandem::em
