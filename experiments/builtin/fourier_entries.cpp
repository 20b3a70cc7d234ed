#include <tandem/algorithms/dft_unbatched.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/matrices/stencil_sweeps.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <bit>

namespace tandem::experiments::detail {
namespace {

double unit_words(const Request& request) {
  if (request.parameters.m < 4)
    throw InputError(
        "the DFT's smallest radix is 2, so the unit must be at least 2×2; use --m 4 or more");
  return real(request.parameters.m);
}

Plan<FourierTransform> plan_dft(const Request& request, const TransformSizes& sizes) {
  const double m = unit_words(request);
  const double entries = real(sizes.shape.rows) * real(sizes.shape.cols);
  const double levels = logarithm(real(sizes.length()), m);
  const bool batch = !sizes.two_dimensional && sizes.shape.cols > 1;
  Claims claims{{{.source = "Theorem 7",
                  .formula = batch ? "O((bn + ℓ)·log_m n) for b transforms" : "O((n + ℓ)·log_m n)",
                  .calls = levels,
                  .rest = entries * levels,
                  .assumes = batch ? "bn ≥ m" : "n ≥ m",
                  .applies = entries >= m,
                  .of_paper = true}}};
  claims.unit_word = tcu::WordType::complex128;
  claims.classes = transform_classes(sizes, [side = tcu::side_of(request.parameters.m)](Index n) {
    return algorithms::splits_into_radices(n, side);
  });
  const bool unbatched = request.has("unbatched");
  if (unbatched && sizes.two_dimensional)
    throw InputError("--unbatched is for one dimension; drop it, or drop --2d");
  if (unbatched) {
    claims.time_bounds.front().reason =
        "This is the paper's recurrence taken literally. It makes a call for each subproblem, and "
        "so pays the latency about n/m times. In the batched transform, one call serves a whole "
        "level.";
  }
  const auto transform = unbatched               ? algorithms::dft_unbatched
                         : sizes.two_dimensional ? algorithms::dft_2d
                                                 : algorithms::dft;
  return {.solve = [transform, sizes](Machine& machine, auto x,
                                      auto y) { transform(machine, x, y, sizes.direction); },
          .claims = claims,
          .settings = unbatched ? Fields{{"unbatched", true}} : Fields{}};
}

TimeBound with_all_levels(const TimeBound& stated, const char* formula, double k, double m) {
  const double calls = stated.calls * logarithm(k, m);
  return attained(stated, formula, calls, stated.rest + m * calls,
                  "The weights of k steps come from log k squarings. The paper counts one call for "
                  "each, but each is a Fourier transform of several levels, and every level makes "
                  "a call of at least m + ℓ steps.");
}

/// The bounds on the stencil's two phases, where those of `theorem` apply.
std::vector<TimeBound> stencil_lemmas(const TimeBound& theorem, double n, double k, double m) {
  const double levels = logarithm(k, m);
  const TimeBound convolutions{.source = "Lemma 1",
                               .formula = "O((n + ℓ)·log_m k)",
                               .calls = levels,
                               .rest = n * levels,
                               .assumes = theorem.assumes,
                               .applies = theorem.applies,
                               .phase = "convolutions",
                               .of_paper = true};
  const TimeBound weights{.source = "Lemma 2",
                          .formula = "O(k²·log_m k + ℓ·log k)",
                          .calls = logarithm(k, 2),
                          .rest = k * k * levels,
                          .assumes = "k² ≥ m",
                          .applies = k * k >= m,
                          .phase = "weights",
                          .of_paper = true};
  return {convolutions, weights, with_all_levels(weights, "O((k² + (m + ℓ)·log k)·log_m k)", k, m)};
}

Plan<StencilSweeps> plan_stencil(const Request& request, const StencilSizes& sizes) {
  const double m = unit_words(request);
  const double n = real(sizes.grid.rows) * real(sizes.grid.cols);
  const double k = std::max(real(sizes.steps), 1.0);
  const TimeBound stated{.source = "Theorem 8",
                         .formula = "O(n·log_m k + ℓ·log k)",
                         .calls = logarithm(k, 2),
                         .rest = n * logarithm(k, m),
                         .assumes = "n ≥ m, and k from 1 to the grid's shorter side",
                         .applies = n >= m && sizes.steps >= 1 &&
                                    sizes.steps <= std::min(sizes.grid.rows, sizes.grid.cols),
                         .of_paper = true};
  const TimeBound corrected = with_all_levels(stated, "O((n + (m + ℓ)·log k)·log_m k)", k, m);
  // A convolution skips the steps between, and so is outside the class of step-by-step stencils.
  std::vector<reductions::Membership> memberships;
  if (sizes.steps > 0) {
    const auto [tile, tiles] = algorithms::stencil_tiles(sizes.grid, sizes.steps, sizes.boundary,
                                                         tcu::side_of(request.parameters.m));
    memberships.push_back(reductions::as_convolution(sizes.grid, tile, tiles));
  }
  return {.solve =
              [sizes](Machine& machine, auto grid, auto weights, auto result) {
                algorithms::stencil(machine, grid, weights, result, sizes.steps, sizes.boundary);
              },
          .claims = {.time_bounds = {stated, corrected},
                     .classes = memberships,
                     .phase_bounds = stencil_lemmas(stated, n, k, m),
                     .unit_word = tcu::WordType::complex128}};
}

}  // namespace

std::vector<reductions::Membership> transform_classes(const TransformSizes& sizes,
                                                      const std::function<bool(Index)>& splits) {
  std::vector<reductions::Membership> memberships;
  // Of a batch, this bound is that of one transform.
  if (std::has_single_bit(static_cast<std::uint64_t>(sizes.length())))
    memberships.push_back({classes::butterfly, sizes.length()});
  if (splits(sizes.shape.rows) && (!sizes.two_dimensional || splits(sizes.shape.cols))) {
    memberships.push_back(reductions::as_one_path_transform(
        sizes.length(), sizes.two_dimensional ? 1 : sizes.shape.cols));
  }
  return memberships;
}

void add_fourier_entries(Catalogue& catalogue) {
  catalogue.add(oblivious(
      "dft", "discrete Fourier transform with one call a level (Theorem 7)", plan_dft,
      {{"unbatched", "", "Make a call for each subproblem, as the paper's recurrence does"}}));
  catalogue.add(oblivious(
      "stencil", "linear stencil by tiled convolutions (Lemmas 1 and 2, Theorem 8)", plan_stencil));
}

}  // namespace tandem::experiments::detail
