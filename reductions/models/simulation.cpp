#include <tandem/reductions/models/chunk_widths.hpp>
#include <tandem/reductions/models/operand_runs.hpp>
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/tcu/kernels.hpp>

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

namespace tandem::reductions {
namespace {

using detail::run_of;
using tcu::Index;
using tcu::Operand;
using tcu::Range;

em::Tile tile_of(const Operand& operand, Range rows) {
  return {run_of(operand, rows.begin, {0, operand.cols()}), rows.size(), operand.strides().row};
}

/// A buffer as the arithmetic sees it: packed rows of `cols` words.
tcu::Held packed(em::Buffer& buffer, Index cols) { return {buffer.data(), {cols, 1}}; }

/// A buffer's first word, at every position.
tcu::Held single(em::Buffer& buffer) { return {buffer.data(), {}}; }

/// How many leading steps of a map can read their words before any of them writes: those up to the
/// first that reads what an earlier one wrote. Both runs are in the same array.
Index independent_steps(em::Run read, em::Run written) {
  const Index gap = read.first - written.first;
  if (written.stride != 0 && gap % written.stride == 0) {
    const Index position = gap / written.stride;  // Of the first word read, among those written.
    if (read.stride == 0) return position >= 0 ? position + 1 : read.count;
    if (read.stride == written.stride) return position < 0 ? -position : read.count;
  }
  const auto last = [](em::Run run) { return run[run.count - 1]; };
  const bool apart = std::max(read.first, last(read)) < std::min(written.first, last(written)) ||
                     std::max(written.first, last(written)) < std::min(read.first, last(read));
  return apart ? read.count : 1;
}

/// The part of `cols`, from its start, that row `row` of a map can do in one go.
Range independent_part(const tcu::Map& map, Index row, Range cols) {
  Index steps = cols.size();
  for (const Operand& input : map.inputs) {
    if (input.array() != map.output.array()) continue;
    steps =
        std::min(steps, independent_steps(run_of(input, row, cols), run_of(map.output, row, cols)));
  }
  return {cols.begin, cols.begin + steps};
}

}  // namespace

Simulation::Simulation(em::Machine& io, Index m) : Machine(m), io_(io), start_(io.cost()) {
  if (io.block() != 1) {
    throw std::invalid_argument("the simulation of Theorem 12 moves single words, and needs B = 1");
  }
}

tcu::ArrayId Simulation::on_allocate(const tcu::Allocate& allocate) {
  const auto [rows, cols] = allocate.shape;
  return arrays_.add(allocate, io_.allocate_matrix(rows, cols, word_bytes(allocate.type), side()));
}

void Simulation::on_multiply(const tcu::Multiply& multiply) {
  const Index height = std::min(multiply.rows_per_call, multiply.a.rows());
  const Index inner = multiply.b.rows();
  const Index cols = multiply.b.cols();
  em::Buffer a = io_.reserve(height * inner);
  em::Buffer b = io_.reserve(inner * cols);
  em::Buffer c = io_.reserve(height * cols);

  em::Array& a_array = array_of(multiply.a);
  em::Array& b_array = array_of(multiply.b);
  em::Array& c_array = array_of(multiply.c);

  // Each call of a batch stands alone, as in the proof, so B is read again every time.
  for (const Range rows : tcu::Tiles(multiply.a.rows(), height)) {
    io_.read_tile(a_array, tile_of(multiply.a, rows), a);
    io_.read_tile(b_array, tile_of(multiply.b, {0, inner}), b);
    if (multiply.accumulate) io_.read_tile(c_array, tile_of(multiply.c, rows), c);
    tcu::multiply_held({multiply.c.type(), rows.size(), inner, cols, packed(a, inner),
                        packed(b, cols), packed(c, cols), multiply.accumulate});
    io_.write_tile(c_array, tile_of(multiply.c, rows), c);
  }
}

// Steps that do not depend on each other are done together, up to a row or what fits. That makes
// the same transfers as doing them one by one, only faster.
void Simulation::on_map(const tcu::Map& map) {
  const Index width = detail::chunk_width(map, io_.memory());

  std::array<em::Buffer, tcu::max_inputs> inputs;
  tcu::Chunk chunk;
  for (std::size_t k = 0; k < map.inputs.size(); ++k) {
    inputs[k] = io_.reserve(width);
    chunk.inputs[k] = packed(inputs[k], width);
  }
  // With M = 3 and three inputs, the result has to take an input's place.
  const bool has_room = detail::operands_of(map) <= io_.memory();
  em::Buffer own = has_room ? io_.reserve(width) : em::Buffer();
  em::Buffer& output = has_room ? own : inputs[0];
  chunk.output = packed(output, width);

  for (Index row = 0; row < map.output.rows(); ++row) {
    for (Index done = 0; done < map.output.cols();) {
      const Range cols =
          independent_part(map, row, {done, std::min(done + width, map.output.cols())});
      for (std::size_t k = 0; k < map.inputs.size(); ++k) {
        io_.read(array_of(map.inputs[k]), run_of(map.inputs[k], row, cols), inputs[k]);
      }
      chunk.shape = {1, cols.size()};
      map.step->run(chunk);
      io_.write(array_of(map.output), run_of(map.output, row, cols), output);
      done = cols.end;
    }
  }
}

void Simulation::on_fold(const tcu::Fold& fold) {
  const Index width = detail::chunk_width(fold, io_.memory());
  em::Buffer accumulator = io_.reserve(1);
  em::Buffer entries = io_.reserve(width);
  for (Index row = 0; row < fold.input.rows(); ++row) {
    std::memcpy(accumulator.data(), fold.initial.data(), fold.initial.size());
    for (const Range cols : tcu::Tiles(fold.input.cols(), width)) {
      io_.read(array_of(fold.input), run_of(fold.input, row, cols), entries);
      fold.step->run(
          {{1, cols.size()}, {single(accumulator), packed(entries, width)}, single(accumulator)});
    }
    write_word(fold.output, fold.output.address(row, 0), accumulator);
  }
}

void Simulation::on_gather(const tcu::Gather& gather) {
  em::Buffer index = io_.reserve(1);
  em::Buffer value = io_.reserve(1);
  for (Index k = 0; k < gather.output.size(); ++k) {
    read_word(gather.indices, gather.indices.address_of_entry(k), index);
    read_word(gather.source, gather.source.address_of_entry(index.as<Index>()[0]), value);
    write_word(gather.output, gather.output.address_of_entry(k), value);
  }
}

void Simulation::on_scatter(const tcu::Scatter& scatter) {
  em::Buffer index = io_.reserve(1);
  em::Buffer value = io_.reserve(1);
  em::Buffer old = io_.reserve(scatter.combine != nullptr ? 1 : 0);
  for (Index k = 0; k < scatter.values.size(); ++k) {
    read_word(scatter.indices, scatter.indices.address_of_entry(k), index);
    read_word(scatter.values, scatter.values.address_of_entry(k), value);
    const Index address = scatter.target.address_of_entry(index.as<Index>()[0]);
    if (scatter.combine != nullptr) {
      read_word(scatter.target, address, old);
      scatter.combine->run({{1, 1}, {single(old), single(value)}, single(value)});
    }
    write_word(scatter.target, address, value);
  }
}

void Simulation::on_load(const tcu::Load& load) {
  em::Buffer word = io_.reserve(1);
  read_word(load.source, load.source.offset(), word);
  std::memcpy(load.word.data(), word.data(), load.word.size());
}

void Simulation::on_store(const tcu::Store& store) {
  em::Buffer word = io_.reserve(1);
  std::memcpy(word.data(), store.word.data(), store.word.size());
  write_word(store.target, store.target.offset(), word);
}

void Simulation::on_place(const tcu::Place& place) {
  detail::for_each_row(place.target, place.words, [&](em::Run run, auto words) {
    io_.place(array_of(place.target), run, words);
  });
}

void Simulation::on_inspect(const tcu::Inspect& inspect) {
  detail::for_each_row(inspect.source, inspect.words, [&](em::Run run, auto words) {
    io_.inspect(array_of(inspect.source), run, words);
  });
}

void Simulation::read_word(const Operand& operand, Index address, em::Buffer& buffer) {
  io_.read(array_of(operand), {address, 1}, buffer);
}

void Simulation::write_word(const Operand& operand, Index address, const em::Buffer& buffer) {
  io_.write(array_of(operand), {address, 1}, buffer);
}

}  // namespace tandem::reductions
