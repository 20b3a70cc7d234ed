// An expression against the lambda that says the same.
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/random_views.hpp"

#include <gmock/gmock.h>

namespace tandem::tcu {
namespace {

const Expression first = Expression::input(0);
const Expression second = Expression::input(1);

// All three views are of one array, so they overlap in every way.
RC_GTEST_PROP(Expression, GivesTheWordsAndTheCostOfTheLambdaOnAnyViews, ()) {
  const Shape shape = test::pick(0, 1) == 0 ? Shape{test::pick(1, 3), test::pick(1, 300)}
                                            : Shape{test::pick(1, 200), test::pick(1, 5)};
  const Index words = test::pick(0, 1) == 0 ? 1300 : 9000;
  std::array<TcuMachine, 2> machines{TcuMachine({4, 0}), TcuMachine({4, 0})};
  const std::array arrays{machines[0].allocate<Integer>({1, words}),
                          machines[1].allocate<Integer>({1, words})};
  std::array<std::vector<View<Integer>>, 2> views;
  for (std::size_t k = 0; k < 3; ++k) {
    const bool packed = test::pick(0, 2) == 0;
    const Operand x = (packed ? arrays[0].strided(test::pick(0, 2), shape, {shape.cols, 1})
                              : test::any_view<Integer>(arrays[0], shape, 4))
                          .operand();
    for (const int side : {0, 1})
      views[side].push_back(arrays[side].strided(x.offset(), shape, x.strides()));
  }
  for (const int side : {0, 1})
    machines[side].place([](Index, Index j) { return j * j % 97; }, arrays[side]);
  machines[0].map([](Integer x, Integer y) { return x < y ? (x * 3 + y) % 101 : x - y; },
                  views[0][0], views[0][1], views[0][2]);
  machines[1].map(where(first < second, (first * 3 + second) % 101, first - second), views[1][0],
                  views[1][1], views[1][2]);
  RC_ASSERT(machines[0].inspect(arrays[0]) == machines[1].inspect(arrays[1]));
  RC_ASSERT(machines[0].cost() == machines[1].cost());
}

template <Word Result, Word... Ts>
Result value_of(const Expression& function, Ts... words) {
  Result result{};
  function.compiled(std::array<WordType, sizeof...(Ts)>{word_type_of<Ts>...}, word_type_of<Result>)
      ->run({{1, 1}, {Held{&words, {}}...}, {&result, {}}});
  return result;
}

TEST(Expression, ConvertsWordsAsCppDoes) {
  EXPECT_EQ(value_of<double>(first / 2, Integer{-7}), -3);
  EXPECT_EQ(value_of<double>(first / 3, 1.0F), 1.0F / 3);
  EXPECT_EQ(value_of<double>(first / 3.0, 1.0F), 1.0 / 3);
  EXPECT_EQ(value_of<Integer>(first, -2.9), -2);
  EXPECT_EQ(value_of<float>(first >= second, 2.0, Integer{2}), 1);
  EXPECT_EQ(value_of<Complex>(first * second, Complex(HUGE_VAL, 1), 2.0), Complex(HUGE_VAL, 2));
  EXPECT_EQ(value_of<double>(Expression::apply("abs", {first}), Complex(3, 4)), 5);
  EXPECT_EQ(value_of<double>(Expression::apply("sqrt", {first}), Integer{2}), std::sqrt(2));
  EXPECT_EQ(value_of<Complex>(7), Complex(7));
}

TEST(Expression, NeverTraps) {
  EXPECT_EQ(value_of<Integer>(first / 0 + first % 0, Integer{5}), 0);
  EXPECT_EQ(value_of<Integer>(first / -1, Integer{INT64_MIN}), INT64_MIN);
  EXPECT_EQ(value_of<Integer>(first + 1, Integer{INT64_MAX}), INT64_MIN);
  EXPECT_EQ(value_of<Integer>(first, std::nan("")), INT64_MIN);
}

TEST(Expression, NamesWhatIsWrongWithIt) {
  const auto refused = [](const char* cause) {
    return testing::ThrowsMessage<IllegalInstruction>(testing::HasSubstr(cause));
  };
  EXPECT_THAT([] { value_of<double>(second, 1.0); }, refused("reads input 1"));
  EXPECT_THAT([] { value_of<double>(first, Complex()); }, refused("real or abs"));
  EXPECT_THAT([] { value_of<double>(first < 1, Complex()); }, refused("no < of complex and int64"));
  EXPECT_THAT([] { std::ignore = Expression::apply("erf", {first}); }, refused("no function erf"));
  Expression doubled = first;  // A part that stands twice is computed once.
  for (int k = 0; k < 1000; ++k) doubled = doubled + doubled;
  EXPECT_EQ(value_of<double>(doubled, 1.0), 0x1p1000);
  EXPECT_THAT([&] { std::ignore = -doubled; }, refused("1000 deep"));
}

}  // namespace
}  // namespace tandem::tcu
