#include <tandem/em/paged_memory.hpp>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace tandem::em {
namespace {

std::size_t size_of(Index count) { return static_cast<std::size_t>(count); }

}  // namespace

PagedMemory::PagedMemory(Machine& io, std::unique_ptr<Replacement> policy)
    : WordMemory(io), policy_(std::move(policy)), start_(io.cost()) {
  if (!policy_) throw std::invalid_argument("paging needs a replacement policy");
}

double PagedMemory::host_bytes(const Parameters& parameters, double blocks) {
  constexpr double policy_and_heap = 100;
  const Index capacity = parameters.memory / parameters.block;
  const double frame = sizeof(Frame) + policy_and_heap +
                       static_cast<double>(parameters.block) * (max_word_bytes + 1);
  return 2 * sizeof(Index) * blocks + frame * std::min(static_cast<double>(capacity), blocks);
}

template <class Byte, class Visit>
void PagedMemory::for_each_piece(Region& region, Run run, std::span<Byte> words,
                                 const Visit& visit) const {
  const Index block = io().block();
  const std::size_t bytes = region.array().word_bytes();
  for (Index done = 0; done < run.count;) {
    const Index address = region.address() + run[done];
    Piece piece{address, 0, 1};
    if (block > 1) {  // Dividing takes longer than all the rest of a hit.
      piece = {address / block, address % block, 1};
      if (run.stride == 1) piece.count = std::min(run.count - done, block - piece.first);
    }
    visit(piece, size_of(piece.first) * bytes,
          words.subspan(size_of(done) * bytes, size_of(piece.count) * bytes));
    done += piece.count;
  }
}

void PagedMemory::on_read(Region& region, Run run, std::span<std::byte> words) {
  for_each_piece(region, run, words, [&](const Piece& piece, std::size_t at, auto bytes) {
    Frame& frame = access(region, piece);
    for (Index k = 0; k < piece.count && frame.unknown > 0; ++k) {
      if (frame.written.empty() || !frame.written[size_of(piece.first + k)]) read_in(frame);
    }
    std::memcpy(bytes.data(), frame.buffer.data() + at, bytes.size());
  });
}

void PagedMemory::on_write(Region& region, Run run, std::span<const std::byte> words) {
  for_each_piece(region, run, words, [&](const Piece& piece, std::size_t at, auto bytes) {
    Frame& frame = access(region, piece);
    if (frame.written.empty() && frame.unknown == piece.count) frame.unknown = 0;
    if (frame.unknown > 0) frame.written.resize(size_of(io().block()));
    for (Index k = 0; k < piece.count && frame.unknown > 0; ++k) {
      if (!frame.written[size_of(piece.first + k)]) --frame.unknown;
      frame.written[size_of(piece.first + k)] = true;
    }
    std::memcpy(frame.buffer.data() + at, bytes.data(), bytes.size());
    frame.dirty = true;
  });
}

// The blocks stay, since the trace knows nothing of arrays: the next array at these addresses
// finds them, with fresh words.
void PagedMemory::on_free(Region& region) noexcept {
  const Index block = io().block();
  for (Index done = 0; done < region.array().size(); done += block) {
    Frame* const frame = find((region.address() + done) / block);
    if (frame == nullptr) continue;
    std::fill_n(frame->buffer.data(), size_of(block) * max_word_bytes, fresh_byte);
    frame->region = nullptr;
    frame->unknown = 0;
    frame->dirty = false;
  }
}

void PagedMemory::place(Region& region, Run run, std::span<const std::byte> words) {
  WordMemory::place(region, run, words);
  for_each_piece(region, run, words, [&](const Piece& piece, std::size_t at, auto bytes) {
    Frame* const frame = find(piece.block);
    if (frame != nullptr) std::memcpy(frame->buffer.data() + at, bytes.data(), bytes.size());
  });
}

void PagedMemory::inspect(Region& region, Run run, std::span<std::byte> words) {
  WordMemory::inspect(region, run, words);
  const std::size_t word = region.array().word_bytes();
  for_each_piece(region, run, words, [&](const Piece& piece, std::size_t at, auto bytes) {
    const Frame* const frame = find(piece.block);
    if (frame == nullptr || !frame->dirty) return;
    for (std::size_t k = 0; k < size_of(piece.count); ++k) {
      if (frame->unknown > 0 && !frame->written[size_of(piece.first) + k]) continue;
      std::memcpy(&bytes[k * word], frame->buffer.data() + at + k * word, word);
    }
  });
}

void PagedMemory::pin() {
  pinning_ = ++operations_;
  policy_->pin();
}

void PagedMemory::unpin() {
  pinning_ = 0;
  policy_->unpin();
}

void PagedMemory::flush() {
  for (Frame& frame : frames_) write_back(frame);
}

PagedMemory::Frame& PagedMemory::access(Region& region, const Piece& piece) {
  const bool miss = frame_of_.find(piece.block) == detail::BlockTable::none;
  const std::size_t number = miss ? empty_frame() : size_of(frame_of_.find(piece.block));
  Frame& frame = frames_[number];
  frame.region = &region;
  frame.pinned_by = pinning_;
  if (miss) {
    ++misses_;
    frame_of_[piece.block] = static_cast<Index>(number);
    frame.block = piece.block;
    frame.unknown = words_of(frame).count;
    frame.written.clear();
  }
  policy_->use(number, piece.block, piece.count);
  return frame;
}

std::size_t PagedMemory::empty_frame() {
  const Index held = std::ssize(frames_) * io().block();
  if (io().block() <= io().memory() - held) {
    frames_.push_back({io().reserve(io().block())});
    return frames_.size() - 1;
  }
  const std::size_t number = policy_->victim();
  Frame& frame = frames_.at(number);
  if (pinning_ != 0 && frame.pinned_by == pinning_) {
    throw MemoryExceeded(io().block(), held, io().memory());
  }
  write_back(frame);
  frame_of_[frame.block] = detail::BlockTable::none;
  return number;
}

PagedMemory::Frame* PagedMemory::find(Index block) {
  const Index number = frame_of_.find(block);
  return number == detail::BlockTable::none ? nullptr : &frames_[size_of(number)];
}

Run PagedMemory::words_of(const Frame& frame) const {
  const Index first = frame.block * io().block() - frame.region->address();
  return {first, std::min(io().block(), frame.region->array().size() - first)};
}

// The words written so far are set aside on the host meanwhile. That is no room beyond M: the
// result and the count are those of a read at the time of the miss.
void PagedMemory::read_in(Frame& frame) {
  if (frame.written.empty()) {
    io().read(frame.region->array(), words_of(frame), frame.buffer);
    frame.unknown = 0;
    return;
  }
  const std::size_t word = frame.region->array().word_bytes();
  std::byte* const bytes = frame.buffer.data();
  const std::vector<std::byte> newer(bytes, bytes + frame.written.size() * word);
  io().read(frame.region->array(), words_of(frame), frame.buffer);
  for (std::size_t k = 0; k < frame.written.size(); ++k) {
    if (frame.written[k]) std::memcpy(bytes + k * word, &newer[k * word], word);
  }
  frame.unknown = 0;
}

void PagedMemory::write_back(Frame& frame) {
  if (!frame.dirty) return;
  if (frame.unknown > 0) read_in(frame);
  io().write(frame.region->array(), words_of(frame), frame.buffer);
  frame.dirty = false;
}

}  // namespace tandem::em
