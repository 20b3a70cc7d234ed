#include <tandem/tcu/host/tiled_maps.hpp>
#include <tandem/tcu/instructions/interruption.hpp>
#include <tandem/tcu/systolic_array.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <array>
#include <cstring>

namespace tandem::tcu {

using detail::word_at;

TcuMachine::TcuMachine(const Parameters& parameters, Execution execution)
    : Machine(parameters.m),
      execution_(execution),
      unit_(parameters.unit),
      ledger_(parameters),
      arrays_(execution == Execution::real),
      merged_([this](const Multiply& product) { multiply_held(in_host_memory(product, all)); },
              [this](auto maps) { detail::run_in_tiles(maps, arrays_); }) {}

std::optional<Tally> TcuMachine::tally() const {
  const auto& [calls, unit_time, cpu_time, cycles, parallel_time, serial_time] = ledger_.total();
  return Tally{{calls, unit_time, cpu_time, cycles, parallel_time, serial_time},
               breakdown_.entered(),
               std::nullopt,
               !ledger_.has_units(),
               0,
               !ledger_.has_units()};
}

void TcuMachine::advance(const Tally& by) {
  ledger_.record(
      Cost{by.counts[0], by.counts[1], by.counts[2], by.counts[3], by.counts[4], by.counts[5]});
}

void TcuMachine::release(const ArrayId& array) noexcept {
  const detail::PauseHandler on_pause = detail::set_on_pause(nullptr);  // It might throw.
  finish();
  detail::set_on_pause(on_pause);
  arrays_.remove(array);
}

ArrayId TcuMachine::on_allocate(const Allocate& allocate) { return arrays_.add(allocate); }

HeldProduct TcuMachine::in_host_memory(const Multiply& multiply, Range rows) {
  const auto strip = [&](const Operand& x) { return rows == all ? x : x.slice(rows, all); };
  const Operand c = strip(multiply.c);
  return {c.type(),
          c.rows(),
          multiply.a.cols(),
          c.cols(),
          arrays_.to_read(strip(multiply.a)),
          arrays_.to_read(multiply.b),
          multiply.accumulate ? arrays_.to_change(c) : arrays_.to_overwrite(c),
          multiply.accumulate,
          multiply.arithmetic};
}

Count TcuMachine::cycles_of(const Multiply& multiply) {
  const Index rows = multiply.a.rows();
  if (!holds_data() || multiply.arithmetic != nullptr) {
    const Count calls = ceil_div(rows, multiply.rows_per_call);
    return exact_sum(rows, exact_product(calls, systolic_cycles(side(), 0)));
  }
  finish();
  Count cycles = 0;
  for (const Range call : Tiles(rows, multiply.rows_per_call)) {
    cycles += multiply_systolic(side(), in_host_memory(multiply, call));
  }
  return cycles;
}

void TcuMachine::on_multiply(const Multiply& multiply) {
  for (const Operand* operand : {&multiply.a, &multiply.b, &multiply.c}) arrays_.require(*operand);
  if (unit_ == Unit::systolic) ledger_.record(Cost{.cycles = cycles_of(multiply)});
  if (holds_data() && multiply.arithmetic != nullptr) {
    // Where a call ends bears on its rounding, so it is merged with no other.
    finish();
    multiply_held(in_host_memory(multiply, all));
  } else if (holds_data() && unit_ != Unit::systolic) {
    // The calls of a batch share B and are independent, so one product does all their arithmetic.
    merged_.add(multiply);
  }
  ledger_.record(multiply);
}

void TcuMachine::on_map(const Map& map) {
  for (const Operand& input : map.inputs) arrays_.require(input);
  arrays_.require(map.output);
  if (holds_data() && !merged_.add(map)) {
    finish();
    Chunk chunk{map.output.shape(), {}, {}};
    for (std::size_t k = 0; k < map.inputs.size(); ++k)
      chunk.inputs[k] = arrays_.to_read(map.inputs[k]);
    chunk.output = arrays_.to_overwrite(map.output);
    map.step->run(chunk);
    if (map.step->copies()) arrays_.note_copy(map.inputs[0], map.output);
  }
  ledger_.record(map);
}

void TcuMachine::on_fold(const Fold& fold) {
  finish();
  const Held input = arrays_.to_read(fold.input);
  const Held output = arrays_.to_change(fold.output);
  alignas(Complex) std::array<std::byte, sizeof(Complex)> word{};
  const Held accumulator{word.data(), {}};
  for (Index i = 0; holds_data() && i < fold.input.rows(); ++i) {
    const Held row{word_at(fold.input, input, fold.input.address(i, 0)), input.strides};
    std::memcpy(word.data(), fold.initial.data(), fold.initial.size());
    fold.step->run({{1, fold.input.cols()}, {accumulator, row}, accumulator});
    std::memcpy(word_at(fold.output, output, fold.output.address(i, 0)), word.data(),
                fold.initial.size());
  }
  ledger_.record(fold);
}

void TcuMachine::on_gather(const Gather& gather) {
  finish();
  const Held source = arrays_.to_read(gather.source);
  const Held indices = arrays_.to_read(gather.indices);
  const Held output = arrays_.to_change(gather.output);
  for (Index i = 0; holds_data() && i < gather.output.rows(); ++i) {
    for (Index j = 0; j < gather.output.cols(); ++j) {
      const Index from = gather.source.address_of_entry(indices.at<Integer>(i, j));
      std::memmove(word_at(gather.output, output, gather.output.address(i, j)),
                   word_at(gather.source, source, from), word_bytes(gather.source.type()));
    }
  }
  ledger_.record(gather);
}

void TcuMachine::on_scatter(const Scatter& scatter) {
  finish();
  const Held values = arrays_.to_read(scatter.values);
  const Held indices = arrays_.to_read(scatter.indices);
  const Held target = arrays_.to_change(scatter.target);
  Chunk step{{1, 1}, {}, {}};
  for (Index i = 0; holds_data() && i < scatter.values.rows(); ++i) {
    for (Index j = 0; j < scatter.values.cols(); ++j) {
      const Index to = scatter.target.address_of_entry(indices.at<Integer>(i, j));
      void* const value = word_at(scatter.values, values, scatter.values.address(i, j));
      void* const cell = word_at(scatter.target, target, to);
      if (scatter.combine != nullptr) {
        step.inputs[0].first = step.output.first = cell;
        step.inputs[1].first = value;
        scatter.combine->run(step);
      } else {
        std::memmove(cell, value, word_bytes(scatter.values.type()));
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
  const Held target = arrays_.to_overwrite(place.target);
  if (!holds_data()) return;
  // Held is not const because it also serves for outputs; copy_held only reads its source.
  const Held source{const_cast<std::byte*>(place.words.data()), {place.target.cols(), 1}};
  copy_held(place.target.type(), place.target.shape(), source, target);
}

void TcuMachine::on_inspect(const Inspect& inspect) {
  finish();
  copy_held(inspect.source.type(), inspect.source.shape(), arrays_.to_read(inspect.source),
            {inspect.words.data(), {inspect.source.cols(), 1}});
}

}  // namespace tandem::tcu
