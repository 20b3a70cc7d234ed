#include <tandem/tcu/backend.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace tandem::tcu {
namespace {

void admit(const auto&... instruction) {
  detail::check(instruction...);
  detail::checkpoint();
}

}  // namespace

Index side_of(Index m) {
  if (m < 1) {
    throw std::invalid_argument("m must be a perfect square of at least 1, not " +
                                std::to_string(m) + "; try 16 or 256");
  }
  // Unsigned, because the next square above m may pass 2^63.
  const auto words = static_cast<std::uint64_t>(m);
  auto side = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(m)));
  while (side * side > words) --side;
  while ((side + 1) * (side + 1) <= words) ++side;
  if (side * side != words) {
    throw std::invalid_argument("m must be a perfect square, since the unit is √m×√m, and " +
                                std::to_string(m) + " is not; try " + std::to_string(side * side) +
                                " or " + std::to_string((side + 1) * (side + 1)));
  }
  return static_cast<Index>(side);
}

ArrayId Backend::issue(const Allocate& allocate) {
  admit(allocate);
  return on_allocate(allocate);
}

std::uint64_t Backend::issue(const Hold& hold) {
  admit(hold);
  return hold.words.empty() || hold.words.array().reserved ? 0 : on_hold(hold);
}

void Backend::issue(const Multiply& multiply) {
  admit(multiply, side_);
  ++calls_issued_;
  if (!multiply.c.empty()) on_multiply(multiply);
}

void Backend::issue(const Map& map) {
  admit(map);
  if (map.output.empty()) return;
  if (map.output.cols() > 1 || map.output.rows() == 1) return on_map(map);

  // Machines work a row at a time. A column is the same steps, in the same order, as one row.
  std::array<Operand, max_inputs> inputs;
  for (std::size_t k = 0; k < map.inputs.size(); ++k) inputs[k] = map.inputs[k].transposed();
  on_map({std::span(inputs).first(map.inputs.size()), map.output.transposed(), map.step});
}

void Backend::issue(const Fold& fold) {
  admit(fold);
  if (!fold.output.empty()) on_fold(fold);
}

void Backend::issue(const Gather& gather) {
  admit(gather);
  if (!gather.output.empty()) on_gather(gather);
}

void Backend::issue(const Scatter& scatter) {
  admit(scatter);
  if (!scatter.values.empty()) on_scatter(scatter);
}

void Backend::issue(const Load& load) {
  admit(load);
  require_data("load");
  on_load(load);
}

void Backend::issue(const Store& store) {
  admit(store);
  on_store(store);
}

void Backend::issue(const Place& place) {
  admit(place);
  if (holds_data() && !place.target.empty()) on_place(place);
}

void Backend::issue(const Inspect& inspect) {
  admit(inspect);
  require_data("inspect");
  if (!inspect.source.empty()) on_inspect(inspect);
}

void Backend::require_data(const char* instruction) const {
  if (holds_data()) return;
  throw IllegalInstruction(std::string(instruction) +
                           ": this machine only counts, and has no data");
}

}  // namespace tandem::tcu
