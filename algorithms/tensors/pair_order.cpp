#include <tandem/algorithms/tensors/pair_order.hpp>

#include <bit>
#include <cmath>
#include <cstdint>

namespace tandem::algorithms {
namespace {

/// Dynamic programming over the sets of inputs. A set of inputs, or of indices, is a mask of bits.
class PairOrder {
 public:
  explicit PairOrder(const Contraction& whole)
      : whole_(whole), indices_(whole.indices()), sets_(std::size_t{1} << whole.inputs.size()) {
    for (const char index : indices_) sides_.push_back(static_cast<double>(whole.sides.at(index)));
    std::vector<Mask> inside(sets_.size());
    for (std::size_t set = 1; set < sets_.size(); ++set)
      inside[set] = inside[set & (set - 1)] | mask_of(whole.inputs[std::countr_zero(set)]);
    const Mask output = mask_of(whole.output);
    for (std::size_t set = 1; set < sets_.size(); ++set) {
      sets_[set].kept = inside[set] & (inside[sets_.size() - 1 - set] | output);
      sets_[set].size = size_of(sets_[set].kept);
      if (!std::has_single_bit(set)) choose_split(set);
    }
  }

  [[nodiscard]] std::vector<Stage> stages() && {
    tensors_ = whole_.inputs;
    contract(sets_.size() - 1);
    if (stages_.empty()) add_stage({0}, whole_.output);
    stages_.back().contraction.output = whole_.output;
    return std::move(stages_);
  }

 private:
  using Mask = std::uint64_t;

  /// The contraction of a set of inputs.
  struct Set {
    /// The indices of its result, and that result's size.
    Mask kept = 0;
    double size = 1;
    double multiplications = 0;
    /// The inputs on one side of its last pair.
    std::size_t left = 0;
  };

  [[nodiscard]] Mask mask_of(std::string_view some) const {
    Mask mask = 0;
    for (const char index : some) mask |= Mask{1} << indices_.find(index);
    return mask;
  }

  [[nodiscard]] double size_of(Mask mask) const {
    double size = 1;
    for (; mask != 0; mask &= mask - 1) size *= sides_[std::countr_zero(mask)];
    return size;
  }

  // The left side has the set's first input. Of equally good splits the last one tried stays, so a
  // chain of equal matrices goes from left to right.
  void choose_split(std::size_t set) {
    Set& best = sets_[set];
    best.multiplications = HUGE_VAL;
    const std::size_t others = set & (set - 1);
    for (std::size_t left = 0; left != others; left = (left - others) & others) {
      const Set& x = sets_[set - others + left];
      const Set& y = sets_[others - left];
      const double before = x.multiplications + y.multiplications;
      if (before + best.size > best.multiplications) continue;
      const double total = before + best.size * size_of((x.kept | y.kept) & ~best.kept);
      if (total > best.multiplications) continue;
      best.multiplications = total;
      best.left = set - others + left;
    }
  }

  /// Adds the stages of a set, and gives the number of their result.
  std::size_t contract(std::size_t set) {
    std::string kept;
    for (Mask mask = sets_[set].kept; mask != 0; mask &= mask - 1)
      kept += indices_[std::countr_zero(mask)];
    if (!std::has_single_bit(set)) {
      const std::size_t left = contract(sets_[set].left);
      return add_stage({left, contract(set - sets_[set].left)}, kept);
    }
    const std::size_t input = std::countr_zero(set);
    const std::string& own = whole_.inputs[input];
    return whole_.real_size_of(without(own, kept)) == 1 ? input
                                                        : add_stage({input}, common(own, kept));
  }

  std::size_t add_stage(const std::vector<std::size_t>& tensors, const std::string& output) {
    Contraction stage{{}, output, whole_.sides};
    for (const std::size_t tensor : tensors) stage.inputs.push_back(tensors_[tensor]);
    stages_.push_back({tensors, stage});
    tensors_.push_back(output);
    return tensors_.size() - 1;
  }

  const Contraction& whole_;
  std::string indices_;
  std::vector<double> sides_;
  std::vector<Set> sets_;
  std::vector<std::string> tensors_;
  std::vector<Stage> stages_;
};

}  // namespace

std::vector<Stage> stages_of(const Contraction& whole) { return PairOrder(whole).stages(); }

}  // namespace tandem::algorithms
