#pragma once

#include <tandem/tcu/instructions/loop.hpp>

#include <span>
#include <vector>

namespace tandem::tcu {

/// A map's function that is put together at run time:
///
///     const Expression x = Expression::input(0), y = Expression::input(1);
///     machine.map(where(x < y, x * y, 0), a, b, c);
///
/// It costs what the same lambda does, and follows the rules of C++. So an integer and a float give
/// a float, and the result is converted to the output's word. A comparison gives the integer 0 or
/// 1. Both branches of `where` are computed, so nothing traps: integers wrap, an integer over 0 is
/// 0, and a real number that no integer holds becomes −2^63.
class Expression {
 public:
  /// The word of the map's input with this number, from 0.
  [[nodiscard]] static Expression input(std::size_t number);
  /// A constant.
  template <Word T>
  Expression(T word);
  Expression(int word) : Expression(Integer{word}) {}

  /// The step of an instruction with these words, for one thread. Throws IllegalInstruction for an
  /// input that is not there, or an operation that its words do not have.
  [[nodiscard]] std::shared_ptr<const Loop> compiled(std::span<const WordType> inputs,
                                                     WordType output) const;

  // As friends, these are found only for expressions, and hide no function of numbers.
  friend Expression operator-(const Expression& x) { return apply("negative", {x}); }
  friend Expression operator+(const Expression& x, const Expression& y) {
    return apply("+", {x, y});
  }
  friend Expression operator-(const Expression& x, const Expression& y) {
    return apply("-", {x, y});
  }
  friend Expression operator*(const Expression& x, const Expression& y) {
    return apply("*", {x, y});
  }
  friend Expression operator/(const Expression& x, const Expression& y) {
    return apply("/", {x, y});
  }
  friend Expression operator%(const Expression& x, const Expression& y) {
    return apply("%", {x, y});
  }
  friend Expression operator==(const Expression& x, const Expression& y) {
    return apply("==", {x, y});
  }
  friend Expression operator!=(const Expression& x, const Expression& y) {
    return apply("!=", {x, y});
  }
  friend Expression operator<(const Expression& x, const Expression& y) {
    return apply("<", {x, y});
  }
  friend Expression operator<=(const Expression& x, const Expression& y) {
    return apply("<=", {x, y});
  }
  friend Expression operator>(const Expression& x, const Expression& y) {
    return apply("<", {y, x});
  }
  friend Expression operator>=(const Expression& x, const Expression& y) {
    return apply("<=", {y, x});
  }
  friend Expression where(const Expression& test, const Expression& yes, const Expression& no) {
    return apply("where", {test != 0, yes, no});
  }

  /// A function by its name in C++: abs, sqrt, exp, log, sin, cos, tanh, floor, real, imag or conj
  /// of one word, min, max, pow or fmod of two, and &, |, ^, <<, >> or ipow of two integers. Throws
  /// IllegalInstruction for any other, and for an expression that is nested more than 1000 deep.
  [[nodiscard]] static Expression apply(std::string_view function,
                                        const std::vector<Expression>& arguments);

 private:
  struct Node;
  class Program;

  explicit Expression(Node node);

  std::shared_ptr<const Node> node_;
};

}  // namespace tandem::tcu
