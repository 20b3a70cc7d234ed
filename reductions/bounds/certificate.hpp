#pragma once

#include <tandem/reductions/bounds/classes.hpp>
#include <tandem/reductions/bounds/product_graph.hpp>
#include <tandem/tcu/host/array_table.hpp>
#include <tandem/tcu/machine.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace tandem::reductions {

/// A machine that computes nothing, and finds the products among the instructions that it is given.
/// Their number bounds the I/Os of every other order of the same operations.
///
/// It cannot look into a step's function, and goes by the step's inputs. One input makes a copy.
/// Three make a sum and a product. Two make a product if they come straight from two different
/// arrays, and else a sum. The proof holds for any such choice, so a wrong guess only weakens it.
class Certificate final : public tcu::Machine {
 public:
  /// The run loads data, which cannot be followed, or it is too long to keep.
  class GivenUp : public std::runtime_error {
   public:
    using std::runtime_error::runtime_error;
  };

  /// The longest run, in TCU time at ℓ = 0, that is worth trying.
  static constexpr tcu::Count most_time = tcu::Count{1} << 25;

  /// `takes_input` must be false for an instance that has no data to place. It takes at most
  /// `most_bytes` of the host's memory. Unless it is `patient`, it also gives up at 1 GiB, and soon
  /// after `most_time`.
  explicit Certificate(tcu::Index m, bool takes_input = true, double most_bytes = HUGE_VAL,
                       bool patient = false)
      : Machine(m),
        takes_input_(takes_input),
        patient_(patient),
        // Values have numbers of 32 bits, and each takes 12 bytes at least.
        most_bytes_(std::min(most_bytes, patient ? 0x1p35 : 0x1p30)) {}

  /// Ask while the arrays of the answer still live.
  [[nodiscard]] ProductCounts counts() const;
  /// Of a run whose input and output have so many words together.
  [[nodiscard]] Membership membership(tcu::Count input_and_output) const;

  [[nodiscard]] bool holds_data() const override { return takes_input_; }
  void release(const tcu::ArrayId& array) noexcept override;
  void enter_phase(std::string_view /*name*/) override {}
  void leave_phase() noexcept override {}

 private:
  using Value = detail::ProductGraph::Value;
  using Values = std::vector<Value>;

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  void on_multiply(const tcu::Multiply& multiply) override;
  void on_map(const tcu::Map& map) override;
  void on_fold(const tcu::Fold& fold) override;
  void on_gather(const tcu::Gather& gather) override { forget(gather.output); }
  void on_scatter(const tcu::Scatter& scatter) override;
  void on_store(const tcu::Store& store) override { forget(store.target); }
  void on_place(const tcu::Place& place) override { forget(place.target); }
  void on_load(const tcu::Load& /*load*/) override { throw GivenUp("the run loads data"); }
  void on_inspect(const tcu::Inspect& /*inspect*/) override { throw GivenUp("the run reads data"); }

  [[nodiscard]] detail::ProductGraph::Counts all_counts() const;
  void add_product(const tcu::Operand& a, const tcu::Operand& b, const tcu::Operand* old,
                   const tcu::Operand& c);
  void add_step(const tcu::Map& map, tcu::Index row, tcu::Index col);
  /// The words become new values, of which nothing is known.
  void forget(const tcu::Operand& words);
  void spend(tcu::Count words);

  [[nodiscard]] Value& word_at(const tcu::Operand& operand, tcu::Index row, tcu::Index col);
  [[nodiscard]] Value value_at(const tcu::Operand& operand, tcu::Index row, tcu::Index col);
  [[nodiscard]] Values values_of(const tcu::Operand& operand);

  bool takes_input_;
  bool patient_;
  double most_bytes_;
  tcu::Count work_ = 0;
  tcu::Count words_ = 0;
  detail::ProductGraph graph_;
  /// Values that a scatter may have left in place, and so may be part of the answer.
  Values maybe_left_;
  /// The words of the live arrays, by serial. `arrays_` checks an operand, and finds them quickly.
  std::map<std::uint64_t, Values> live_;
  tcu::ArrayTable<Values*> arrays_;
};

}  // namespace tandem::reductions
