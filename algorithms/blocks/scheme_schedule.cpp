// From a scheme's tables to a program. Tables cannot say that two sums share a part, though that is
// all that sets Winograd's 15 additions apart from Strassen's 18. So shared parts are found here.
#include <tandem/algorithms/blocks/scheme.hpp>

#include <boost/range/adaptor/reversed.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <map>
#include <tuple>
#include <utility>

namespace tandem::algorithms::detail {
namespace {

using Step = Scheme::Step;
/// A linear combination: the slots in it, in order, and their coefficients.
using Form = std::vector<std::pair<std::size_t, double>>;

/// Takes shared sums out of forms. The next is always the α·x + β·y that most forms have, or have
/// the negative of, with x < y and α > 0; and of several such, the least by (x, y, α, β).
///
/// A term pairs with a new sum no more often than it did with either part. So the greatest count
/// never rises, the sums of one count come in order of x, and an old count of a term's commonest
/// pair stays a bound, which spares counting most terms again.
class SharedSums {
 public:
  explicit SharedSums(const std::vector<Form>& forms) : forms_(forms.size()) {
    std::map<std::size_t, std::map<double, std::array<List, 2>>> holders;
    for (std::uint32_t f = 0; f < forms.size(); ++f) {
      for (const auto& [slot, alpha] : forms[f])
        holders[slot][std::abs(alpha)][alpha < 0 ? 1 : 0].push_back(f);
    }
    for (const auto& [slot, by_size] : holders) {
      for (const auto& [alpha, both] : by_size) add(slot, alpha, both);
    }
  }

  /// What is left of the forms. `define` is given each sum, and answers with a new, highest slot.
  std::vector<Form> take_out(const auto& define) {
    for (std::uint32_t count = std::ranges::max(bounds_); count > 1; --count) {
      std::vector<std::array<std::uint32_t, 2>> pairs;
      for (std::uint32_t x = 0; x < terms_.size(); x += 2) {
        if (bounds_[x / 2] >= count) find_pairs(x, count, pairs);
        if (pairs.empty() || (x + 2 < terms_.size() && terms_[x + 2].slot == terms_[x].slot))
          continue;
        std::ranges::sort(pairs, {}, [this](const auto& pair) {
          return std::tuple(terms_[pair[1]].slot, terms_[pair[0]].alpha, terms_[pair[1]].alpha);
        });
        for (const auto& [first, second] : pairs) replace(first, second, count, define);
        pairs.clear();
      }
    }
    std::vector<Form> left(forms_.size());
    for (std::size_t f = 0; f < left.size(); ++f) {
      for (const std::uint32_t t : forms_[f]) left[f].emplace_back(terms_[t].slot, terms_[t].alpha);
    }
    return left;
  }

 private:
  /// The numbers of some terms or of some forms, in order.
  using List = std::vector<std::uint32_t>;
  /// α·slot. Terms are numbered in order of their slots, and t ^ 1 is the negative of t.
  struct Term {
    std::size_t slot;
    double alpha;
    List holders;
  };

  /// Puts a term and its negative into the forms that are to hold them.
  void add(std::size_t slot, double alpha, const std::array<List, 2>& both) {
    for (const List& holders : both) {
      for (const std::uint32_t f : holders)
        forms_[f].push_back(static_cast<std::uint32_t>(terms_.size()));
      terms_.push_back({slot, std::exchange(alpha, -alpha), holders});
    }
    bounds_.push_back(static_cast<std::uint32_t>(both[0].size() + both[1].size()));
    counts_.resize(terms_.size());
  }

  /// Adds the pairs of x that so many forms have, and lowers its bound to the count of the next.
  void find_pairs(std::uint32_t x, std::uint32_t count,
                  std::vector<std::array<std::uint32_t, 2>>& pairs) {
    const auto for_each_partner = [&](const auto& visit) {
      for (const std::uint32_t sign : {0U, 1U}) {
        for (const std::uint32_t f : terms_[x ^ sign].holders) {
          for (const std::uint32_t y : forms_[f]) visit(y ^ sign);
        }
      }
    };
    for_each_partner([&](std::uint32_t y) { ++counts_[y]; });
    counts_[x] = 0;
    std::uint32_t next = 0;
    for_each_partner([&](std::uint32_t y) {
      const std::uint32_t found = std::exchange(counts_[y], 0);
      if (found == count)
        pairs.push_back({x, y});
      else
        next = std::max(next, found);
    });
    // A pair that loses some of its forms to another may stay just below.
    bounds_[x / 2] = !pairs.empty() && pairs.back()[0] == x ? count - 1 : next;
  }

  /// Puts one term for x + y, if so many forms still have that pair.
  void replace(std::uint32_t x, std::uint32_t y, std::uint32_t count, const auto& define) {
    std::array<List, 2> both;
    for (const std::uint32_t sign : {0U, 1U}) {
      std::ranges::set_intersection(terms_[x ^ sign].holders, terms_[y ^ sign].holders,
                                    std::back_inserter(both[sign]));
    }
    if (both[0].size() + both[1].size() < count) return;
    for (const std::uint32_t sign : {0U, 1U}) {
      for (const std::uint32_t f : both[sign]) {
        for (const std::uint32_t t : {x ^ sign, y ^ sign}) {
          forms_[f].erase(std::ranges::lower_bound(forms_[f], t));
          terms_[t].holders.erase(std::ranges::lower_bound(terms_[t].holders, f));
        }
      }
    }
    add(define(Step{Step::Kind::sum, terms_[x].slot, terms_[y].slot, terms_[x].alpha,
                    terms_[y].alpha}),
        1, both);
  }

  std::vector<List> forms_;
  std::vector<Term> terms_;
  /// For each term and its negative: no more forms than this have any one pair with it.
  std::vector<std::uint32_t> bounds_;
  /// Zeros, but within `find_pairs`.
  std::vector<std::uint32_t> counts_;
};

class Scheduler {
 public:
  /// `blocks` are those of A, B and C together.
  explicit Scheduler(std::size_t blocks) : blocks_(blocks) {}

  /// Adds a step, and gives the new slot of its result.
  std::size_t define(Step step) {
    step.result = blocks_ + steps_.size();
    return steps_.emplace_back(step).result;
  }

  /// Adds the sums that leave each form with a single term: shared ones first, greedily.
  void reduce(std::vector<Form>& forms) {
    forms = SharedSums(forms).take_out([this](const Step& sum) { return define(sum); });
    for (Form& form : forms) {
      auto [sum, alpha] = form.front();
      for (auto term = std::next(form.begin()); term != form.end(); ++term) {
        sum = define({Step::Kind::sum, sum, term->first, std::exchange(alpha, 1), term->second});
      }
      form = {{sum, alpha}};
    }
  }

  /// Has a reduced form computed straight into the slot of a block of C, where it can be.
  void store(const Form& form, std::size_t block) {
    auto [slot, alpha] = form.front();
    if (alpha != 1 || outputs_.contains(slot))
      slot = define({Step::Kind::scaling, slot, slot, alpha});
    outputs_[slot] = block;
  }

  /// An operand is formed just before its product, and a product is used as soon as it can be, so
  /// that few temporaries live at once.
  std::vector<Step> program(std::size_t first_product, std::size_t products) {
    // The slots that each product is the last to be needed for, its own first.
    std::vector<std::vector<std::size_t>> ready(products);
    std::vector<std::size_t> last_product(blocks_ + steps_.size());
    for (std::size_t slot = first_product; slot < last_product.size(); ++slot) {
      const Step& step = steps_[slot - blocks_];
      last_product[slot] = step.kind == Step::Kind::product
                               ? slot - first_product
                               : std::max(last_product[step.x], last_product[step.y]);
      ready[last_product[slot]].push_back(slot);
    }
    done_.resize(last_product.size());
    program_.reserve(steps_.size());
    for (const std::vector<std::size_t>& slots : ready) {
      for (const std::size_t slot : slots) emit(slot);
    }
    std::vector<bool> read_later(last_product.size());
    for (Step& step : boost::adaptors::reverse(program_)) {
      for (std::size_t* slot : {&step.x, &step.y, &step.result}) {
        if (outputs_.contains(*slot)) *slot = outputs_[*slot];
        if (*slot >= blocks_ && !read_later[*slot]) step.last_uses.push_back(*slot);
        read_later[*slot] = true;
      }
    }
    return std::move(program_);
  }

 private:
  void emit(std::size_t slot) {
    if (slot < blocks_ || done_[slot]) return;
    done_[slot] = true;
    const Step& step = steps_[slot - blocks_];
    emit(step.x);
    emit(step.y);
    program_.push_back(step);
  }

  std::size_t blocks_;
  std::vector<Step> steps_;
  std::map<std::size_t, std::size_t> outputs_;
  std::vector<bool> done_;
  std::vector<Step> program_;
};

/// A form for each column of the table, over the slots from `first` on.
std::vector<Form> operands(const Scheme::Table& table, std::size_t first) {
  std::vector<Form> forms(table[0].size());
  for (std::size_t block = 0; block < table.size(); ++block) {
    for (std::size_t r = 0; r < forms.size(); ++r) {
      if (table[block][r] != 0) forms[r].emplace_back(first + block, table[block][r]);
    }
  }
  return forms;
}

}  // namespace

std::vector<Step> schedule(const Scheme::Table& u, const Scheme::Table& v, const Scheme::Table& w) {
  Scheduler scheduler(u.size() + v.size() + w.size());
  std::vector<Form> left = operands(u, 0);
  std::vector<Form> right = operands(v, u.size());
  scheduler.reduce(left);
  scheduler.reduce(right);

  std::vector<std::size_t> products;
  std::vector<Form> results(w.size());
  for (std::size_t r = 0; r < left.size(); ++r) {
    const auto [x, alpha] = *left[r].begin();
    const auto [y, beta] = *right[r].begin();
    products.push_back(scheduler.define({Step::Kind::product, x, y}));
    // An operand's factor moves to the result, where it costs no step of its own.
    for (std::size_t c = 0; c < w.size(); ++c) {
      if (w[c][r] != 0) results[c].emplace_back(products.back(), alpha * beta * w[c][r]);
    }
  }
  scheduler.reduce(results);
  for (std::size_t c = 0; c < w.size(); ++c) scheduler.store(results[c], u.size() + v.size() + c);
  return scheduler.program(products.front(), products.size());
}

}  // namespace tandem::algorithms::detail
