// The quick paths against plain loops. CTest runs these at each width of vector.
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/property.hpp"

#include <gmock/gmock.h>

#include <random>

namespace tandem::tcu {
namespace {

using test::pick;

/// An array on a machine, and the same words on the host.
template <Word T>
struct Mirrored {
  Mirrored(Machine& machine, Shape shape, Index least, Index most) : array(machine, shape) {
    std::minstd_rand random(static_cast<unsigned>(pick(1, 1000)));
    const auto part = [&] {
      return static_cast<float>(least + static_cast<Index>(random()) % (most - least + 1));
    };
    for (Index k = 0; k < array.size(); ++k) {
      words.push_back(static_cast<T>(part()));
      if constexpr (std::same_as<T, Complex>) words.back().imag(part());
    }
    machine.place(words, array);
  }

  T& operator()(const View<T>& view, Index i, Index j) {
    return words[static_cast<std::size_t>(view.operand().address(i, j))];
  }

  Array<T> array;
  std::vector<T> words;
};

template <Word T>
void multiply_both(Machine& machine, Mirrored<T>& x, const View<T>& a, Mirrored<T>& y,
                   const View<T>& b, Mirrored<T>& z, const View<T>& c, bool accumulate) {
  accumulate ? machine.multiply_add(a, b, c) : machine.multiply(a, b, c);
  for (Index i = 0; i < c.rows(); ++i) {
    for (Index j = 0; j < c.cols(); ++j) {
      T sum = accumulate ? z(c, i, j) : T{};
      for (Index k = 0; k < a.cols(); ++k) sum += x(a, i, k) * y(b, k, j);
      z(c, i, j) = sum;
    }
  }
}

// Every sum is exact in every word, so the order of the arithmetic cannot show.
RC_GTEST_PROP(Kernels, AProductOfAnyShapeAndRangeOfValuesIsExact, ()) {
  with_word_type(static_cast<WordType>(pick(0, 3)), []<Word T>(T) {
    const auto side = [] { return pick(0, 1) == 0 ? 8 * pick(1, 9) : pick(1, 72); };
    const auto [rows, inner, cols] =
        std::array{pick(0, 1) == 0 ? side() : pick(49, 110), side(), side()};
    TcuMachine machine({1 << 14, 0});
    const Index least = pick(0, 3) == 0 ? -1 : 0;
    const auto most = [] { return std::array<Index, 4>{1, 7, 30, 127}[pick(0, 3)]; };
    Mirrored<T> a(machine, {112, 112}, least, most());
    Mirrored<T> b(machine, {inner, cols + pick(0, 1)}, least, most());
    Mirrored<T> c(machine, {111, 111}, -9, 9);
    const View<T> output = pick(0, 3) == 0 ? c.array.transposed() : View<T>(c.array);
    const View<T> left =
        (pick(0, 3) == 0 ? a.array.transposed() : View<T>(a.array))({0, rows}, {1, inner + 1});
    if (pick(0, 1) == 0) {  // One word that is no byte, anywhere.
      const bool in_a = pick(0, 1) == 0;
      const View<T> word = in_a ? left.at(pick(0, rows - 1), pick(0, inner - 1))
                                : b.array.at(pick(0, inner - 1), pick(0, cols - 1));
      machine.store((in_a ? a : b)(word, 0, 0) =
                        static_cast<T>(std::array{0.5F, 128.0F, -1.0F, 257.0F}[pick(0, 3)]),
                    word);
    }
    multiply_both(machine, a, left, b, b.array(all, {0, cols}), c, output({0, rows}, {1, cols + 1}),
                  pick(0, 1) == 0);
    RC_ASSERT(machine.inspect(c.array) == c.words);
  });
}

// The last row's sums are 2^16 − 1, then 2^16, then far more.
TEST(Kernels, SumsOfBytesAreExactOnBothSidesOf16Bits) {
  constexpr Index rows = 101;
  constexpr Index cols = 45;
  for (const auto [inner, x, y] : {std::array{257, 15, 17}, {256, 16, 16}, {257, 127, 127}}) {
    for (const WordType type : {WordType::float32, WordType::float64}) {
      with_word_type(type, [&, inner = inner, x = x, y = y]<Word T>(T) {
        const auto word = [](int value) { return static_cast<T>(static_cast<float>(value)); };
        TcuMachine machine({Index{257} * 257, 0});
        const Array<T> a(machine, {rows, inner});
        const Array<T> b(machine, {inner, cols});
        const Array<T> c(machine, {rows, cols});
        machine.fill(word(1), a);
        machine.fill(word(x), a({rows - 1, rows}, all));
        machine.fill(word(y), b);
        machine.multiply(a, b, c);

        std::vector<T> expected((rows - 1) * cols, word(inner * y));
        expected.resize(rows * cols, word(inner * x * y));
        EXPECT_EQ(machine.inspect(c), expected);
      });
    }
  }
}

// Calls walk over the tiles of three arrays, which may be one, so that some merge and some must
// not.
RC_GTEST_PROP(Kernels, MergedCallsLeaveWhatSingleOnesWould, ()) {
  const Index side = pick(1, 3);
  TcuMachine machine({side * side, 0});
  std::vector<Mirrored<double>> arrays;
  for (Index k = pick(1, 3); k > 0; --k)
    arrays.emplace_back(machine, Shape{4 * side, 4 * side}, -1, 1);
  const auto any = [&]() -> Mirrored<double>& { return arrays[pick(0, std::ssize(arrays) - 1)]; };
  auto& a = any();
  auto& b = any();
  auto& c = any();
  const auto tile = [&](Index k) { return Range{k % 4 * side, (k % 4 + 1) * side}; };
  const Range rows{pick(0, 1), pick(2, 4 * side)};
  const Index first = pick(0, 3);
  const Index terms = pick(1, 2);
  const bool adds = pick(0, 1) == 0;
  for (Index strip = pick(0, 3), last = strip + pick(0, 2); strip <= last; ++strip) {
    for (Index k = first; k < first + terms; ++k) {
      const View<double> x = a.array(rows, tile(k));
      const View<double> y = b.array(tile(k), tile(strip + (&b == &c ? 3 : 0)));
      const View<double> z = c.array(rows, tile(strip));
      if (&a == &c && tile(k) == tile(strip)) continue;
      multiply_both(machine, a, x, b, y, c, z, (adds || k > first) != (pick(0, 7) == 0));
      if (pick(0, 7) == 0) machine.store(a(x, 0, 0) = 1, x.at(0, 0));
    }
  }
  for (const auto& array : arrays) RC_ASSERT(machine.inspect(array.array) == array.words);
}

TEST(Kernels, ACallThatIsHeldBackIsDoneBeforeItsOperandIsFreed) {
  TcuMachine machine({4, 0});
  const auto c = machine.allocate<double>({2, 4});
  {
    const auto a = machine.allocate<double>({2, 2});
    machine.fill(3, a);
    machine.multiply<double>(a, a, c(all, {0, 2}));
  }
  EXPECT_THAT(machine.inspect(c(all, {0, 2})), testing::Each(18));
}

constexpr auto of_three = []<Word T>(T p, T q, T r) { return p == q ? r : q == r ? T{2} : p; };
constexpr auto of_two = []<Word T>(T p, T q) { return p == q ? T{1} : q - p == T{1} ? T{} : q; };

// Inputs lie ahead of the output, behind it or in it, as consecutive or as repeated words.
RC_GTEST_PROP(Kernels, AMapOverLongRowsIsThePlainLoop, ()) {
  with_word_type(static_cast<WordType>(pick(0, 3)), []<Word T>(T) {
    TcuMachine machine({1, 0});
    Mirrored<T> memory(machine, {1, 1200}, 0, pick(1, 3));
    const Shape shape{pick(1, 3), pick(16, 50)};
    const auto view = [&](Index across) {
      return memory.array.strided(100 + pick(0, 1) * pick(-50, 50), shape,
                                  {pick(0, 2) * 30, across});
    };
    const auto stride = [] { return std::array<Index, 8>{0, 0, 0, 1, 1, 1, -1, 16}[pick(0, 7)]; };
    const std::array views{view(stride()), view(stride()), view(stride()),
                           view(pick(0, 5) == 0 ? 0 : 1)};
    const auto& [x, y, z, output] = views;
    const bool three = pick(0, 2) > 0;
    three ? machine.map(of_three, x, y, z, output) : machine.map(of_two, x, y, output);
    for (Index i = 0; i < shape.rows; ++i) {
      for (Index j = 0; j < shape.cols; ++j) {
        const T p = memory(x, i, j);
        const T q = memory(y, i, j);
        memory(output, i, j) = three ? of_three(p, q, memory(z, i, j)) : of_two(p, q);
      }
    }
    RC_ASSERT(machine.inspect(memory.array) == memory.words);
  });
}

}  // namespace
}  // namespace tandem::tcu
