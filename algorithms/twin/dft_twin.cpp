#include <tandem/algorithms/blocks/bluestein.hpp>
#include <tandem/algorithms/dft.hpp>
#include <tandem/algorithms/twin/dft_twin.hpp>
#include <tandem/algorithms/twin/fourier_pass.hpp>

#include <array>
#include <map>

namespace tandem::algorithms {
namespace {

using detail::PassLevels;

/// The passes for a length n, of which each transforms a factor of it. They are as few as can be,
/// unless they move no words, and then as quick as can be. Nothing if n has too large a prime.
std::optional<std::vector<PassLevels>> best_passes(tcu::Index n, tcu::Index side, tcu::Index memory,
                                                   bool move_words, tcu::Index lanes = 0,
                                                   tcu::Index words = 0) {
  // For each divisor of n: its cost, and the factor that its last pass takes.
  std::map<tcu::Index, std::pair<double, tcu::Index>> best{{1, {0, 1}}};
  tcu::Index rest = n;
  for (tcu::Index p = 2; p <= std::max<tcu::Index>(side, 3) && rest > 1; ++p) {
    for (; rest % p == 0; rest /= p) {
      for (const auto& known : decltype(best)(best)) best.try_emplace(known.first * p, HUGE_VAL, 0);
    }
  }
  std::map<tcu::Index, PassLevels> fitting;
  for (auto& [length, choice] : best) {
    if (const auto levels =
            PassLevels::within(length, side, memory, std::min(lanes, words / length)))
      fitting.emplace(length, *levels);
    for (const auto& [factor, levels] : fitting) {
      if (length % factor != 0 || factor == 1) continue;
      const double pass = levels.steps_per_word() + (move_words ? 1e6 : 0);
      choice = std::min(choice, {best.at(length / factor).first + pass, factor});
    }
  }
  if (rest > 1 || best.at(n).first == HUGE_VAL) return std::nullopt;
  std::vector<PassLevels> passes;
  do {
    n /= passes.emplace_back(fitting.at(best.at(n).second)).length();
  } while (n > 1);
  return passes;
}

/// Those with the fewest transfers, for `words` in blocks. More lanes fill the blocks better, and
/// leave room only for shorter transforms.
std::vector<PassLevels> in_lanes(std::vector<PassLevels> best, tcu::Index n, tcu::Index words,
                                 tcu::Index memory, tcu::Index block, bool move_words) {
  const auto transfers = [&](const std::vector<PassLevels>& passes, tcu::Index lanes) {
    return (move_words ? std::ssize(passes) : 1) * tcu::ceil_div(block, lanes);
  };
  tcu::Index least = transfers(best, 1);
  for (tcu::Index lanes = block; lanes > 1; lanes /= 2) {
    const auto passes = best_passes(n, best[0].side, memory, move_words, lanes, words);
    if (!passes || transfers(*passes, lanes) >= least) continue;
    least = transfers(*passes, lanes);
    best = *passes;
  }
  return best;
}

}  // namespace

void dft_twin(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
              const tcu::View<tcu::Complex>& y, const TwinSettings& settings, Direction direction) {
  using tcu::Complex, tcu::Index;
  const detail::Budget budget(machine.side(), settings, 8);
  detail::check_same_shape("dft_twin", x.shape(), y.shape());
  if (x.empty()) return;
  const auto runs_down = [](const tcu::View<Complex>& z) { return z.operand().strides().row == 1; };
  if (settings.block > 1 && x.cols() > 1 && runs_down(x) && runs_down(y)) {
    // Then a block has words of one transform, and not a word of each of several.
    for (const Index j : machine.indices({0, x.cols()}, tcu::alike.evenly()))
      dft_twin(machine, x.col(j), y.col(j), settings, direction);
    return;
  }

  // If there is room, the words stay in internal memory between the passes too.
  const bool stays = x.size() <= (settings.memory - 8 * budget.tile()) / 2;
  const Index memory = settings.memory - (stays ? 2 * x.size() : 0);
  auto passes = best_passes(x.rows(), budget.side, memory, !stays);
  if (!passes) {
    return detail::bluestein(machine, x, y, direction,
                             fast_length(2 * x.rows() - 1, std::max<Index>(budget.side, 2)),
                             [&](const tcu::View<Complex>& z, Direction way) {
                               dft_twin(machine, z, z, settings, way);
                             });
  }
  if (settings.block > 1 && x.evenly_spaced() && y.evenly_spaced())
    passes = in_lanes(*passes, x.rows(), x.size(), memory, settings.block, !stays);
  std::array<tcu::Array<Complex>, 2> between;
  tcu::View<Complex> from = x;
  Index done = 1;
  for (std::size_t k = 0; k < passes->size(); done *= (*passes)[k++].length()) {
    const bool last = k + 1 == passes->size();
    between.at(k % 2) = {};
    if (!last) between.at(k % 2) = {machine, x.shape(), stays};
    const tcu::View<Complex> to = last ? y : between.at(k % 2);
    detail::fourier_pass(machine, from, to, (*passes)[k], done, memory, direction);
    from = to;
  }
}

void dft_2d_twin(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
                 const tcu::View<tcu::Complex>& y, const TwinSettings& settings,
                 Direction direction) {
  dft_twin(machine, x, y, settings, direction);
  dft_twin(machine, y.transposed(), y.transposed(), settings, direction);
}

bool splits_into_passes(tcu::Index n, tcu::Index side, const TwinSettings& settings) {
  return best_passes(n, detail::Budget(side, settings).side, settings.memory, true).has_value();
}

}  // namespace tandem::algorithms
