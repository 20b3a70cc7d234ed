#include <tandem/experiments/run/passes/footprint.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/instructions/overlap.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <bit>
#include <cmath>
#include <map>

namespace tandem::experiments::detail {
namespace {

using tcu::Count, tcu::Index, tcu::Operand;

struct NeedsData {};
struct TooMuchToFollow {};

/// What a run has done to each word of one array.
class ArrayMarks {
 public:
  ArrayMarks(Index words, bool given)
      : words_(words), given_(given), bits_(static_cast<std::size_t>(tcu::ceil_div(words, 64))) {}

  [[nodiscard]] Count words() const { return words_; }
  /// The words that were read before they were written.
  [[nodiscard]] Count read() const { return read_; }
  [[nodiscard]] Count written() const { return written_; }
  [[nodiscard]] bool can_change(bool writes) const {
    return writes ? written_ < words_ : given_ && touched_ < words_;
  }

  void mark(tcu::Range words, bool writes) {
    for (Index first = words.begin; first < words.end; first += 64 - first % 64) {
      const Index length = std::min(words.end - first, 64 - first % 64);
      const std::uint64_t mask = ~std::uint64_t{0} >> (64 - length) << (first % 64);
      Bits& bits = bits_[static_cast<std::size_t>(first / 64)];
      const int fresh = std::popcount(mask & ~bits.touched);
      touched_ += fresh;
      bits.touched |= mask;
      if (writes) {
        written_ += std::popcount(mask & ~bits.written);
        bits.written |= mask;
      } else {
        read_ += fresh;
      }
    }
  }

 private:
  struct Bits {
    std::uint64_t touched = 0;
    std::uint64_t written = 0;
  };

  Count words_;
  /// It was there before the solver started, so it may hold input.
  bool given_;
  std::vector<Bits> bits_;
  Count touched_ = 0;
  Count read_ = 0;
  Count written_ = 0;
};

/// Where an instruction's input overlaps its output, it takes the write to come first. That can
/// only lower the count.
class FootprintFollower final
    : public tcu::detail::FollowsAccesses<FootprintFollower, tcu::Adapter> {
 public:
  FootprintFollower(tcu::Machine& inner, const Request& request, double most_effort)
      : FollowsAccesses(inner),
        takes_input_(!request.count_only),
        bytes_left_(request.memory_limit.bytes() / 2),
        effort_left_(most_effort) {}

  void start() { started_ = true; }

  /// Ask while the arrays of the answer still live.
  [[nodiscard]] Count words(const InstanceInfo& instance, bool verified) const {
    Count read = 0;
    Count written = 0;
    Count apart_from_input = 0;
    Count written_apart = 0;
    for (const auto& [serial, array] : arrays_) {
      read += array.read();
      written += array.written();
      if (array.read() > 0) continue;
      apart_from_input += array.words();
      written_apart += array.written();
    }
    if (read == 0 && !verified) return tcu::exact_sum(instance.input_words, instance.output_words);
    // The answer is in place of the input only if it has no room elsewhere.
    if (apart_from_input >= instance.output_words) written = written_apart;
    return std::min(read + read_of_freed_, instance.input_words) +
           std::min(written, instance.output_words);
  }

  [[nodiscard]] bool holds_data() const override { return takes_input_; }
  void release(const tcu::ArrayId& array) noexcept override {
    inner().release(array);
    if (const auto freed = arrays_.extract(array.serial)) {
      read_of_freed_ += freed.mapped().read();
      bytes_left_ += bytes_to_follow(array.words);
    }
  }

 private:
  friend FollowsAccesses;

  static double bytes_to_follow(Index words) { return static_cast<double>(words) / 4; }

  void spend(Index effort) {
    effort_left_ -= static_cast<double>(effort);
    if (effort_left_ < 0 || bytes_left_ < 0) throw TooMuchToFollow();
  }

  void mark(Operand x, bool writes) {
    spend(1);
    if (x.empty()) return;
    ArrayMarks& array = arrays_.at(x.array().serial);
    if (!array.can_change(writes)) return;
    if (x.cols() == 1 || (x.rows() > 1 && std::abs(x.strides().col) != 1)) x = x.transposed();
    const auto [down, across] = x.strides();
    const Index rows = down == 0 ? 1 : x.rows();
    const Index cols = across == 0 ? 1 : x.cols();
    const Index run = std::abs(across) == 1 ? cols : 1;
    spend(rows * (cols / run + run / 64));
    for (Index row = 0; row < rows; ++row) {
      for (Index col = 0; col < cols; col += run) {
        const Index first = std::min(x.address(row, col), x.address(row, col + run - 1));
        array.mark({first, first + run}, writes);
      }
    }
  }

  template <class Instruction>
  void follow(const Instruction& x) {
    std::vector<Index> indices;
    if constexpr (tcu::detail::FollowsIndices<Instruction>)
      indices = with_data().inspect(tcu::View<tcu::Integer>(x.indices));
    if (inner().holds_data()) inner().issue(x);
    if constexpr (std::same_as<Instruction, tcu::Multiply>) {
      if (x.b.empty() && x.accumulate) return;
    }
    const tcu::detail::Accesses accesses(x);
    const auto is_indexed = [&](const auto& access) { return access.part == accesses.indexed; };
    const auto touch = [&](const tcu::detail::Access& access) {
      if (!is_indexed(access)) return mark(*access.operand, access.writes);
      for (const Index index : indices) mark(entry_of(*access.operand, index), access.writes);
    };
    const auto& write = accesses.list().back();
    const auto reads = accesses.list().first(accesses.list().size() - 1);
    for (const auto& read : reads) {
      if (is_indexed(read) == is_indexed(write) && are_same_words(*read.operand, *write.operand))
        touch(read);
    }
    touch(write);
    std::ranges::for_each(reads, touch);
  }
  void follow(const tcu::Load& x) {
    with_data().issue(x);
    mark(x.source, false);
    has_loaded_ = true;
  }

  static Operand entry_of(const Operand& x, Index index) {
    return {x.array(), x.address_of_entry(index), {1, 1}, {1, 1}};
  }

  tcu::Machine& with_data() {
    if (!inner().holds_data()) throw NeedsData();
    return inner();
  }

  tcu::ArrayId on_allocate(const tcu::Allocate& x) override {
    const Index words = x.shape.rows * x.shape.cols;
    bytes_left_ -= bytes_to_follow(words);
    spend(words / 16);
    const tcu::ArrayId array = inner().issue(tcu::Allocate{x.type, x.shape});
    arrays_.try_emplace(array.serial, words, !started_);
    return array;
  }
  void on_inspect(const tcu::Inspect& x) override {
    with_data().issue(x);
    has_loaded_ = true;
  }
  /// Constants may be placed for free. Once the host has seen data, only 0 and 1 pass for such.
  void on_place(const tcu::Place& x) override {
    if (inner().holds_data()) inner().issue(x);
    if (!has_loaded_) return;
    tcu::with_word_type(x.target.type(), [&]<tcu::Word T>(T word) {
      for (std::size_t k = 0; k < x.words.size() / sizeof(T); ++k) {
        std::ranges::copy(x.words.subspan(k * sizeof(T), sizeof(T)),
                          std::as_writable_bytes(std::span(&word, 1)).begin());
        if (word != T{0} && word != T{1}) mark(entry_of(x.target, static_cast<Index>(k)), true);
      }
    });
  }

  bool takes_input_;
  double bytes_left_;
  double effort_left_;
  bool started_ = false;
  bool has_loaded_ = false;
  std::map<std::uint64_t, ArrayMarks> arrays_;
  Count read_of_freed_ = 0;
};

}  // namespace

std::optional<Count> footprint_of(Runner& runner, bool patient) {
  const Request& request = runner.request();
  for (const auto execution : {tcu::Execution::count_only, tcu::Execution::real}) {
    const bool has_data = execution == tcu::Execution::real;
    if (has_data ? request.count_only || request.only_on_disk() : !runner.oblivious()) continue;
    try {
      tcu::TcuMachine machine({request.parameters.m, 0}, execution);
      FootprintFollower follower(machine, request,
                                 request.count_only && !patient ? 0x1p23 : HUGE_VAL);
      const auto trial = runner.job().place(follower);
      follower.start();
      trial->solve();
      return follower.words(runner.job().instance, runner.record().verified == true);
    } catch (const NeedsData&) {
      continue;
    } catch (const TooMuchToFollow&) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace tandem::experiments::detail
