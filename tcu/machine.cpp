// Nearly every algorithm copies and fills, so their vector loops are compiled here, once.
#include <tandem/tcu/machine.hpp>

namespace tandem::tcu {

void Machine::map(const Expression& function, const std::vector<Operand>& inputs_then_output) {
  if (inputs_then_output.empty()) throw IllegalInstruction("map: it needs an output");
  const auto inputs = std::span(inputs_then_output).first(inputs_then_output.size() - 1);
  const Operand& output = inputs_then_output.back();
  std::vector<WordType> words(inputs.size());
  std::ranges::transform(inputs, words.begin(), &Operand::type);
  issue(Map{inputs, output, function.compiled(words, output.type()).get()});
}

template <Word T>
void Machine::copy(const View<T>& source, const View<T>& output) {
  map(std::identity(), source, output);
}

template <Word T>
void Machine::fill(std::type_identity_t<T> word, const View<T>& output) {
  map([word] { return word; }, output);
}

template void Machine::copy(const View<float>&, const View<float>&);
template void Machine::copy(const View<double>&, const View<double>&);
template void Machine::copy(const View<Complex>&, const View<Complex>&);
template void Machine::copy(const View<Integer>&, const View<Integer>&);
template void Machine::fill(float, const View<float>&);
template void Machine::fill(double, const View<double>&);
template void Machine::fill(Complex, const View<Complex>&);
template void Machine::fill(Integer, const View<Integer>&);

}  // namespace tandem::tcu
