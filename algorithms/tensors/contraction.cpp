#include <tandem/algorithms/tensors/contraction.hpp>

#include <numeric>

namespace tandem::algorithms {

std::string concatenated(const std::vector<std::string>& strings) {
  return std::accumulate(strings.begin(), strings.end(), std::string());
}

std::string distinct(std::string_view some) { return without(some, ""); }

std::string common(std::string_view some, std::string_view others) {
  return without(some, without(some, others));
}

std::string without(std::string_view some, std::string_view others) {
  std::string left;
  for (const char index : some) {
    if (!has_index(others, index) && !has_index(left, index)) left += index;
  }
  return left;
}

std::vector<std::string> Contraction::arrays() const {
  std::vector<std::string> all = inputs;
  all.push_back(output);
  return all;
}

std::string Contraction::indices() const { return distinct(concatenated(inputs)); }

tcu::Count Contraction::size_of(std::string_view some) const {
  tcu::Count size = 1;
  for (const char index : some) size = tcu::exact_product(size, sides.at(index));
  return size;
}

long double Contraction::real_size_of(std::string_view some) const {
  long double size = 1;
  for (const char index : some) size *= static_cast<long double>(sides.at(index));
  return size;
}

tcu::Count Contraction::input_words() const {
  tcu::Count words = 0;
  for (const std::string& input : inputs) words = tcu::exact_sum(words, size_of(distinct(input)));
  return words;
}

tcu::Shape Contraction::matrix_of(std::string_view array) const {
  const tcu::Index cols = array.size() < 2 ? 1 : sides.at(array.back());
  return {size_of(array) / cols, cols};
}

std::string Contraction::text() const {
  std::string all;
  for (const std::string& input : inputs) all.append(&input == inputs.data() ? "" : ",") += input;
  return all + "->" + output;
}

}  // namespace tandem::algorithms
