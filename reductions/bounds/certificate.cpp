#include <tandem/reductions/bounds/certificate.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

namespace tandem::reductions {
namespace {

using tcu::all, tcu::Index, tcu::Operand;

/// A word that has not been read since it was placed or forgotten.
constexpr auto unnumbered = UINT32_MAX;

/// The inputs of a step that adds a product: the sum, the left factor and the right one.
std::array<const Operand*, 3> roles_in(const tcu::Map& map) {
  std::array roles{&map.inputs[0], &map.inputs[1], &map.inputs[2]};
  const auto sum = std::find_if(roles.begin(), roles.end(),
                                [&](const Operand* x) { return are_same_words(*x, map.output); });
  if (sum != roles.end()) std::rotate(roles.begin(), sum, sum + 1);
  return roles;
}

}  // namespace

ProductCounts Certificate::counts() const { return all_counts().all; }

detail::ProductGraph::Counts Certificate::all_counts() const {
  Values answers = maybe_left_;
  for (const auto& array : live_)
    std::remove_copy(array.second.begin(), array.second.end(), std::back_inserter(answers),
                     unnumbered);
  return graph_.count(answers);
}

Membership Certificate::membership(tcu::Count input_and_output) const {
  const auto [found, in_triangle] = all_counts();
  return {found.shared ? classes::certified_square : classes::certified,
          found.products,
          {{"P", static_cast<long double>(found.operands)},
           {"C", static_cast<long double>(found.sums)},
           {"V", static_cast<long double>(in_triangle)},
           {"S", static_cast<long double>(input_and_output)}},
          {},
          static_cast<long double>(found.sums)};
}

void Certificate::spend(tcu::Count words) {
  if (!patient_) work_ += std::min(words, 4 * most_time + 1);
  const auto bytes =
      graph_.bytes() + 8 * static_cast<double>(words_) + 16 * static_cast<double>(words);
  if (work_ > 4 * most_time || bytes > most_bytes_) throw GivenUp("the run is too long");
}

tcu::ArrayId Certificate::on_allocate(const tcu::Allocate& allocate) {
  const Index words = allocate.shape.rows * allocate.shape.cols;
  spend(words);
  words_ += words;
  const tcu::ArrayId array = arrays_.add(allocate, nullptr);
  arrays_.at(array) = &(live_[array.serial] = Values(static_cast<std::size_t>(words), unnumbered));
  return array;
}

void Certificate::release(const tcu::ArrayId& array) noexcept {
  arrays_.remove(array);
  if (live_.erase(array.serial) > 0) words_ -= array.words;
}

void Certificate::on_multiply(const tcu::Multiply& multiply) {
  if (multiply.b.empty()) return multiply.accumulate ? void() : forget(multiply.c);
  add_product(multiply.a, multiply.b, multiply.accumulate ? &multiply.c : nullptr, multiply.c);
}

void Certificate::add_product(const Operand& a, const Operand& b, const Operand* old,
                              const Operand& c) {
  spend(a.size() + c.size());
  graph_.add_factors(values_of(a), values_of(b), static_cast<std::size_t>(a.cols()));
  Values sums = old != nullptr ? values_of(*old) : Values(static_cast<std::size_t>(c.size()));
  const bool in_place = old != nullptr && are_same_words(*old, c);
  for (Index k = 0; Value & sum : sums) {
    sum = in_place ? graph_.continued(sum) : graph_.add_sum({&sum, old != nullptr ? 1U : 0U});
    word_at(c, k / c.cols(), k % c.cols()) = sum;
    ++k;
  }
  graph_.add_results(sums);
}

void Certificate::on_map(const tcu::Map& map) {
  const Operand& out = map.output;
  if (map.inputs.empty()) return forget(out);
  if (map.inputs.size() == 3) {
    // A column times a row is kept as one product, in far less memory than its steps.
    const auto [sum, left, right] = roles_in(map);
    if (are_same_words(*sum, out) && left->strides().col == 0 && right->strides().row == 0 &&
        !repeats_a_word(out) && !overlap(left->slice(all, {0, 1}), out) &&
        !overlap(right->slice({0, 1}, all), out))
      return add_product(left->slice(all, {0, 1}), right->slice({0, 1}, all), sum, out);
  }
  for (Index row = 0; row < out.rows(); ++row) {
    for (Index col = 0; col < out.cols(); ++col) add_step(map, row, col);
  }
}

void Certificate::add_step(const tcu::Map& map, Index row, Index col) {
  const auto entry = [&](const Operand& x) { return x.slice({row, row + 1}, {col, col + 1}); };
  if (map.inputs.size() == 3) {
    const auto [sum, left, right] = roles_in(map);
    const Operand old = entry(*sum);
    return add_product(entry(*left), entry(*right), &old, entry(map.output));
  }
  const std::array terms{value_at(map.inputs.front(), row, col),
                         value_at(map.inputs.back(), row, col)};
  if (graph_.are_of_two_inputs(terms[0], terms[1]))
    return add_product(entry(map.inputs[0]), entry(map.inputs[1]), nullptr, entry(map.output));
  spend(1);
  if (terms[0] == terms[1]) graph_.note_copy(terms[0]);
  word_at(map.output, row, col) = terms[0] == terms[1] ? terms[0] : graph_.add_sum(terms);
}

void Certificate::on_fold(const tcu::Fold& fold) {
  spend(fold.input.size());
  for (Index row = 0; row < fold.input.rows(); ++row)
    word_at(fold.output, row, 0) = graph_.add_sum(values_of(fold.input.slice({row, row + 1}, all)));
}

void Certificate::on_scatter(const tcu::Scatter& scatter) {
  spend(scatter.target.size());
  const Values old = values_of(scatter.target);
  maybe_left_.insert(maybe_left_.end(), old.begin(), old.end());
  forget(scatter.target);
}

void Certificate::forget(const Operand& words) {
  spend(words.size());
  for (Index k = 0; k < words.size(); ++k)
    word_at(words, k / words.cols(), k % words.cols()) = unnumbered;
}

Certificate::Value& Certificate::word_at(const Operand& operand, Index row, Index col) {
  return (*arrays_.at(operand.array()))[static_cast<std::size_t>(operand.address(row, col))];
}

Certificate::Value Certificate::value_at(const Operand& operand, Index row, Index col) {
  Value& value = word_at(operand, row, col);
  if (value == unnumbered) value = graph_.add_input(operand.array().slot);
  return value;
}

Certificate::Values Certificate::values_of(const Operand& operand) {
  Values values;
  values.reserve(static_cast<std::size_t>(operand.size()));
  for (Index row = 0; row < operand.rows(); ++row) {
    for (Index col = 0; col < operand.cols(); ++col) values.push_back(value_at(operand, row, col));
  }
  return values;
}

}  // namespace tandem::reductions
