#include <tandem/reductions/models/operand_runs.hpp>
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/reductions/models/streamed_words.hpp>
#include <tandem/tcu/kernels/kernels.hpp>

#include <algorithm>
#include <array>
#include <cstring>

namespace tandem::reductions {
namespace {

using detail::run_of;
using tcu::Index;
using tcu::Operand;
using tcu::Range;

em::Tile tile_of(const Operand& operand, Range rows, Range cols) {
  return {run_of(operand, rows.begin, cols), rows.size(), operand.strides().row};
}

em::Tile tile_of(const Operand& operand) {
  return tile_of(operand, {0, operand.rows()}, {0, operand.cols()});
}

bool is_reserved(const Operand& operand) { return operand.array().reserved; }

Index index_at(const void* word) { return *static_cast<const Index*>(word); }

/// The places of so many words, row after row from a buffer's start.
em::Tile packed(const em::Tile& words) {
  return {{0, words.row.count}, words.rows, words.row.count};
}

}  // namespace

Simulation::Simulation(em::Machine& io, Index m) : FollowsAccesses(m), io_(io), start_(io.cost()) {
  if (io.block() > 1) spare_ = io.reserve(io.block());
}

tcu::ArrayId Simulation::on_allocate(const tcu::Allocate& allocate) {
  const auto [rows, cols] = allocate.shape;
  const std::size_t bytes = word_bytes(allocate.type);
  if (!allocate.reserved)
    return arrays_.add(allocate, {io_.allocate_matrix(rows, cols, bytes, side()), {}});
  em::Buffer words = io_.reserve(rows * cols);
  // As on every machine, fresh words read as NaN or −1.
  std::fill_n(words.data(), static_cast<std::size_t>(words.size()) * bytes, std::byte{0xFF});
  return arrays_.add(allocate, {{}, std::move(words)});
}

std::uint64_t Simulation::on_hold(const tcu::Hold& hold) {
  const std::optional<Operand> words = held_.words_for(hold);
  if (!words) return 0;
  const em::Array& outside = array_of(*words);
  const tcu::Allocate copy{words->type(), words->shape(), true};
  if (hold.use == tcu::HeldFor::overwriting) return held_.add(*words, hold.use, on_allocate(copy));
  em::Buffer inside = io_.reserve(words->size());
  read(outside, tile_of(*words), inside);
  return held_.add(*words, hold.use, arrays_.add(copy, {{}, std::move(inside)}));
}

void Simulation::let_go(std::uint64_t hold, bool write_back) {
  const auto [words, use, copy] = held_.remove(hold);
  const em::Buffer inside = std::move(arrays_.at(copy.array()).inside);
  release(copy.array());
  if (write_back && use != tcu::HeldFor::reading) write(array_of(words), tile_of(words), inside);
}

void Simulation::execute(const tcu::Multiply& multiply) {
  const Index height = std::min(multiply.rows_per_call, multiply.a.rows());
  const Range inner{0, multiply.b.rows()};
  const Range cols{0, multiply.b.cols()};
  em::Buffer a = buffer_for(multiply.a, height * inner.size());
  em::Buffer b = buffer_for(multiply.b, inner.size() * cols.size());
  em::Buffer c = buffer_for(multiply.c, height * cols.size());

  // Each call of a batch stands alone, as in the proof, so B is read again every time.
  for (const Range rows : tcu::Tiles(multiply.a.rows(), height)) {
    tcu::multiply_held(
        {multiply.c.type(), rows.size(), inner.size(), cols.size(),
         fetch(multiply.a, rows, inner, a), fetch(multiply.b, inner, cols, b),
         multiply.accumulate ? fetch(multiply.c, rows, cols, c) : where(multiply.c, rows, cols, c),
         multiply.accumulate, multiply.arithmetic});
    put_back(multiply.c, rows, cols, c);
  }
}

// Steps that do not depend on each other are done together. With B = 1 that makes the same
// transfers as doing them one by one, only faster.
void Simulation::execute(const tcu::Map& map) {
  const detail::Pieces pieces(map, room(), io_.block());
  const Index words = pieces.most().rows * pieces.most().cols;
  if (detail::is_moved_whole(map, io_.block())) {
    // Without a spare block, the buffer that any other map would use still counts against M.
    if (io_.block() == 1) io_.hold_briefly(words);
    return move_whole(map.inputs[0], map.output);
  }

  std::array<em::Buffer, tcu::max_inputs> inputs;
  for (std::size_t k = 0; k < map.inputs.size(); ++k) inputs[k] = buffer_for(map.inputs[k], words);
  const bool in_place = detail::result_replaces_an_input(map, io_.memory() - spare_.size());
  em::Buffer own = in_place ? em::Buffer() : buffer_for(map.output, words);
  em::Buffer& output = in_place ? inputs[0] : own;

  pieces.for_each([&](Range rows, Range cols) {
    tcu::Chunk chunk{{rows.size(), cols.size()}, {}, where(map.output, rows, cols, output)};
    for (std::size_t k = 0; k < map.inputs.size(); ++k)
      chunk.inputs[k] = fetch(map.inputs[k], rows, cols, inputs[k]);
    map.step->run(chunk);
    put_back(map.output, rows, cols, output);
  });
}

void Simulation::move_whole(const Operand& from, const Operand& to) {
  const bool reads = is_reserved(to);
  em::Array& array = array_of(reads ? from : to);
  em::Buffer& buffer = arrays_.at((reads ? to : from).array()).inside;
  const em::Tile words = tile_of(reads ? from : to);
  const em::Tile places = tile_of(reads ? to : from);
  if (io_.block() > 1) {
    return reads ? io_.read_words(array, words, buffer, places, spare_)
                 : io_.write_words(array, words, buffer, places, spare_);
  }
  if (places.rows > 1 && places.row.first == 0 && places.pitch == places.row.count)
    return reads ? read(array, words, buffer) : write(array, words, buffer);
  for (Index row = 0; row < words.rows; ++row) {
    reads ? io_.read(array, words[row], buffer, places[row].first)
          : io_.write(array, words[row], buffer, places[row].first);
  }
}

void Simulation::execute(const tcu::Fold& fold) {
  const Index width = detail::chunk_width(fold, room(), io_.block());
  em::Buffer accumulator = io_.reserve(1);
  em::Buffer entries = buffer_for(fold.input, width);
  const tcu::Held sum{accumulator.data(), {}};
  for (Index row = 0; row < fold.input.rows(); ++row) {
    std::memcpy(accumulator.data(), fold.initial.data(), fold.initial.size());
    for (const Range cols : tcu::Tiles(fold.input.cols(), width)) {
      fold.step->run(
          {{1, cols.size()}, {sum, fetch(fold.input, {row, row + 1}, cols, entries)}, sum});
    }
    put_word(fold.output, fold.output.address(row, 0), accumulator.data(), accumulator);
  }
}

void Simulation::execute(const tcu::Gather& gather) {
  const auto& [source, indices, output] = gather;
  em::Buffer index = buffer_for(indices, 1);
  em::Buffer value = io_.reserve(detail::words_between(source, output));
  for (Index k = 0; k < output.size(); ++k) {
    const Index from = index_at(fetch_word(indices, indices.address_of_entry(k), index));
    put_word(output, output.address_of_entry(k),
             fetch_word(source, source.address_of_entry(from), value), value);
  }
}

void Simulation::execute(const tcu::Scatter& scatter) {
  const auto& [values, indices, target, combine] = scatter;
  em::Buffer index = buffer_for(indices, 1);
  em::Buffer value = combine != nullptr ? buffer_for(values, 1)
                                        : io_.reserve(detail::words_between(values, target));
  em::Buffer old = combine != nullptr ? buffer_for(target, 1) : em::Buffer();
  for (Index k = 0; k < values.size(); ++k) {
    const Index to = index_at(fetch_word(indices, indices.address_of_entry(k), index));
    void* const word = fetch_word(values, values.address_of_entry(k), value);
    const Index address = target.address_of_entry(to);
    if (combine == nullptr) {
      put_word(target, address, word, value);
      continue;
    }
    const tcu::Held cell{fetch_word(target, address, old), {}};
    combine->run({{1, 1}, {cell, {word, {}}}, cell});
    put_word(target, address, cell.first, old);
  }
}

void Simulation::execute(const tcu::Load& load) {
  em::Buffer word = buffer_for(load.source, 1);
  std::memcpy(load.word.data(), fetch_word(load.source, load.source.offset(), word),
              load.word.size());
}

void Simulation::execute(const tcu::Store& store) {
  em::Buffer word = buffer_for(store.target, 1);
  put_word(store.target, store.target.offset(), store.word.data(), word);
}

void Simulation::on_place(const tcu::Place& place) {
  held_.require_current(place.target, true);
  detail::for_each_row(place.target, place.words, [&](em::Run run, auto words) {
    io_.place(array_of(place.target), run, words);
  });
}

void Simulation::on_inspect(const tcu::Inspect& inspect) {
  held_.require_current(inspect.source, false);
  detail::for_each_row(inspect.source, inspect.words, [&](em::Run run, auto words) {
    io_.inspect(array_of(inspect.source), run, words);
  });
}

void Simulation::read(const em::Array& array, const em::Tile& words, em::Buffer& buffer) {
  if (io_.block() > 1) return io_.read_words(array, words, buffer, packed(words), spare_);
  words.rows == 1 ? io_.read(array, words.row, buffer) : io_.read_tile(array, words, buffer);
}

void Simulation::write(em::Array& array, const em::Tile& words, const em::Buffer& buffer) {
  if (io_.block() > 1) return io_.write_words(array, words, buffer, packed(words), spare_);
  words.rows == 1 ? io_.write(array, words.row, buffer) : io_.write_tile(array, words, buffer);
}

em::Buffer Simulation::buffer_for(const Operand& operand, Index words) {
  return is_reserved(operand) ? em::Buffer() : io_.reserve(words);
}

tcu::Held Simulation::where(const Operand& operand, Range rows, Range cols, em::Buffer& buffer) {
  if (!is_reserved(operand)) return {buffer.data(), {cols.size(), 1}};
  return {where_word(operand, operand.address(rows.begin, cols.begin), buffer), operand.strides()};
}

tcu::Held Simulation::fetch(const Operand& operand, Range rows, Range cols, em::Buffer& buffer) {
  if (!is_reserved(operand)) read(array_of(operand), tile_of(operand, rows, cols), buffer);
  return where(operand, rows, cols, buffer);
}

void Simulation::put_back(const Operand& operand, Range rows, Range cols,
                          const em::Buffer& buffer) {
  if (!is_reserved(operand)) write(array_of(operand), tile_of(operand, rows, cols), buffer);
}

void* Simulation::where_word(const Operand& operand, Index address, em::Buffer& buffer) {
  if (!is_reserved(operand)) return buffer.data();
  return arrays_.at(operand.array()).inside.data() +
         static_cast<std::size_t>(address) * word_bytes(operand.type());
}

void* Simulation::fetch_word(const Operand& operand, Index address, em::Buffer& buffer) {
  if (!is_reserved(operand)) read(array_of(operand), {{address, 1}, 1}, buffer);
  return where_word(operand, address, buffer);
}

void Simulation::put_word(const Operand& operand, Index address, const void* word,
                          em::Buffer& buffer) {
  std::memmove(where_word(operand, address, buffer), word, word_bytes(operand.type()));
  if (!is_reserved(operand)) write(array_of(operand), {{address, 1}, 1}, buffer);
}

}  // namespace tandem::reductions
