#pragma once

#include <tandem/experiments/catalogue/algorithm.hpp>

namespace tandem::experiments::detail {

/// Judges the answers of a narrow unit. It runs the job in full words, where the problem's verifier
/// must accept it, and then with the format's worst rounding, to see how far from that an answer
/// may be.
class NarrowCheck {
 public:
  /// The arguments must outlive it.
  NarrowCheck(const Job& job, const Request& request);

  [[nodiscard]] Assessment assess(const Trial& trial);

  /// The largest so far, and what is allowed, each as a share of the exact answer's norm.
  [[nodiscard]] std::optional<double> error() const { return error_; }
  [[nodiscard]] std::optional<double> bound() const { return bound_; }

 private:
  [[nodiscard]] std::optional<Answer> answer_with(const tcu::Arithmetic* arithmetic);
  void try_rounding(bool at_random);
  [[nodiscard]] bool explains(double error, const Trial& trial);

  const Job& job_;
  const Request& request_;
  std::string name_;
  std::uint64_t random_trials_ = 0;
  Assessment in_full_words_;
  std::optional<Answer> exact_;
  double norm_ = 1;
  std::optional<double> error_;
  std::optional<double> bound_;
};

}  // namespace tandem::experiments::detail
