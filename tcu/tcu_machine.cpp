#include <tandem/tcu/systolic_array.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <sys/mman.h>

#include <array>
#include <cstdlib>
#include <cstring>

namespace tandem::tcu {
namespace {

// Fresh words read as NaN or -1. An algorithm that takes them for zeros has skipped steps that
// cost time, and should fail its verification.
constexpr std::byte unwritten{0xFF};

/// They start on a cache line. Many start on a large page, since a strip of a matrix has a small
/// page for each of its rows.
std::byte* unwritten_bytes(std::size_t bytes) {
  constexpr std::size_t large_page = std::size_t{1} << 21;
  void* start = nullptr;
  if (posix_memalign(&start, bytes < 2 * large_page ? 64 : large_page, bytes) != 0)
    throw std::bad_alloc();
  if (bytes >= 2 * large_page) madvise(start, bytes, MADV_HUGEPAGE);
  return std::fill_n(static_cast<std::byte*>(start), bytes, unwritten) - bytes;
}

/// The word at `address` of the array of `operand`, which is held at `held`.
void* word_at(const Operand& operand, const Held& held, Index address) {
  const auto bytes = static_cast<Index>(word_bytes(operand.type()));
  return static_cast<std::byte*>(held.first) + (address - operand.offset()) * bytes;
}

}  // namespace

TcuMachine::TcuMachine(const Parameters& parameters, Execution execution)
    : Machine(parameters.m),
      execution_(execution),
      unit_(parameters.unit),
      ledger_(parameters),
      merged_([this](const Multiply& product) { multiply_held(hold(product, all)); }) {}

std::optional<Tally> TcuMachine::tally() const {
  const auto& [calls, unit_time, cpu_time, cycles] = ledger_.total();
  return Tally{{calls, unit_time, cpu_time, cycles}, breakdown_.entered()};
}

void TcuMachine::advance(const Tally& by) {
  ledger_.record(Cost{by.counts[0], by.counts[1], by.counts[2], by.counts[3]});
}

Held TcuMachine::hold(const Operand& operand) {
  std::byte* const words = arrays_.at(operand.array()).get();
  const auto offset = static_cast<std::size_t>(holds_data() ? operand.offset() : 0);
  return {words + offset * word_bytes(operand.type()), operand.strides()};
}

ArrayId TcuMachine::on_allocate(const Allocate& allocate) {
  const auto words = static_cast<std::size_t>(allocate.shape.rows * allocate.shape.cols);
  const std::size_t bytes = holds_data() ? words * word_bytes(allocate.type) : 0;
  return arrays_.add(allocate, Words(bytes > 0 ? unwritten_bytes(bytes) : nullptr, std::free));
}

HeldProduct TcuMachine::hold(const Multiply& multiply, Range rows) {
  const auto strip = [&](const Operand& x) { return hold(rows == all ? x : x.slice(rows, all)); };
  return {multiply.a.type(), std::min(rows.size(), multiply.a.rows()),
          multiply.a.cols(), multiply.b.cols(),
          strip(multiply.a), hold(multiply.b),
          strip(multiply.c), multiply.accumulate};
}

Count TcuMachine::cycles_of(const Multiply& multiply) {
  const Index rows = multiply.a.rows();
  if (!holds_data()) {
    const Count calls = ceil_div(rows, multiply.rows_per_call);
    return exact_sum(rows, exact_product(calls, systolic_cycles(side(), 0)));
  }
  Count cycles = 0;
  for (const Range call : Tiles(rows, multiply.rows_per_call)) {
    cycles += multiply_systolic(side(), hold(multiply, call));
  }
  return cycles;
}

void TcuMachine::on_multiply(const Multiply& multiply) {
  for (const Operand* operand : {&multiply.a, &multiply.b, &multiply.c})
    std::ignore = hold(*operand);
  if (unit_ == Unit::systolic) {
    ledger_.record(Cost{.cycles = cycles_of(multiply)});
  } else if (holds_data()) {
    // The calls of a batch share B and are independent, so one product does all their arithmetic.
    merged_.add(multiply);
  }
  ledger_.record(multiply);
}

void TcuMachine::on_map(const Map& map) {
  finish();
  Chunk chunk{map.output.shape(), {}, hold(map.output)};
  for (std::size_t k = 0; k < map.inputs.size(); ++k) chunk.inputs[k] = hold(map.inputs[k]);
  if (holds_data()) map.step->run(chunk);
  ledger_.record_steps(map.output.size());
}

void TcuMachine::on_fold(const Fold& fold) {
  finish();
  const Held input = hold(fold.input);
  const Held output = hold(fold.output);
  alignas(Complex) std::array<std::byte, sizeof(Complex)> word{};
  const Held accumulator{word.data(), {}};
  for (Index i = 0; holds_data() && i < fold.input.rows(); ++i) {
    const Held row{word_at(fold.input, input, fold.input.address(i, 0)), input.strides};
    std::memcpy(word.data(), fold.initial.data(), fold.initial.size());
    fold.step->run({{1, fold.input.cols()}, {accumulator, row}, accumulator});
    std::memcpy(word_at(fold.output, output, fold.output.address(i, 0)), word.data(),
                fold.initial.size());
  }
  ledger_.record_steps(fold.input.size());
}

void TcuMachine::on_gather(const Gather& gather) {
  finish();
  const Held source = hold(gather.source);
  const Held indices = hold(gather.indices);
  const Held output = hold(gather.output);
  for (Index i = 0; holds_data() && i < gather.output.rows(); ++i) {
    for (Index j = 0; j < gather.output.cols(); ++j) {
      const Index from = gather.source.address_of_entry(indices.at<Integer>(i, j));
      std::memmove(word_at(gather.output, output, gather.output.address(i, j)),
                   word_at(gather.source, source, from), word_bytes(gather.source.type()));
    }
  }
  ledger_.record_steps(gather.output.size());
}

void TcuMachine::on_scatter(const Scatter& scatter) {
  finish();
  const Held values = hold(scatter.values);
  const Held indices = hold(scatter.indices);
  const Held target = hold(scatter.target);
  for (Index i = 0; holds_data() && i < scatter.values.rows(); ++i) {
    for (Index j = 0; j < scatter.values.cols(); ++j) {
      const Index to = scatter.target.address_of_entry(indices.at<Integer>(i, j));
      const Held value{word_at(scatter.values, values, scatter.values.address(i, j)), {}};
      const Held cell{word_at(scatter.target, target, to), {}};
      if (scatter.combine != nullptr) {
        scatter.combine->run({{1, 1}, {cell, value}, cell});
      } else {
        std::memmove(cell.first, value.first, word_bytes(scatter.values.type()));
      }
    }
  }
  ledger_.record_steps(scatter.values.size());
}

void TcuMachine::on_load(const Load& load) {
  on_inspect({load.source, load.word});
  ledger_.record_steps(1);
}

void TcuMachine::on_store(const Store& store) {
  on_place({store.word, store.target});
  ledger_.record_steps(1);
}

void TcuMachine::on_place(const Place& place) {
  finish();
  const Held target = hold(place.target);
  if (!holds_data()) return;
  // Held is not const because it also serves for outputs; copy_held only reads its source.
  const Held source{const_cast<std::byte*>(place.words.data()), {place.target.cols(), 1}};
  copy_held(place.target.type(), place.target.shape(), source, target);
}

void TcuMachine::on_inspect(const Inspect& inspect) {
  finish();
  copy_held(inspect.source.type(), inspect.source.shape(), hold(inspect.source),
            {inspect.words.data(), {inspect.source.cols(), 1}});
}

}  // namespace tandem::tcu
