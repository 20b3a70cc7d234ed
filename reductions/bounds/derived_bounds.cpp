// The bounds whose constants are Tandem's own. docs/theory/lower-bounds.md leads to the proof of
// each.
#include <tandem/reductions/bounds/contraction_bound.hpp>
#include <tandem/reductions/bounds/over_root.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tandem::reductions {
namespace {

using Sizes = const Membership&;

long double positive(long double x) { return std::max(x, 0.0L); }

/// log₂(eM), with M at least 3: more memory only lowers a bound, and the proof needs M ≥ e.
long double bits_per_transfer(long double memory) {
  return std::log2(std::numbers::e_v<long double> * std::max(memory, 3.0L));
}

/// How a bound is proved, and where.
struct Argument {
  const char* name;
  Proof proof;
  const char* reference;
};

constexpr const char* in_coq = "proved in Tandem's reductions/proofs/Statements.v";
constexpr Argument by_segments{"segment argument", Proof::machine_checked, in_coq};
constexpr Argument by_certificate{"certificate", Proof::machine_checked, in_coq};
constexpr Argument by_entropy{"entropy argument", Proof::machine_checked, in_coq};
constexpr Argument by_entropy_of_tiles{
    "entropy argument", Proof::paper,
    "derived in Tandem's manual, docs/theory/entropy-argument.md"};
constexpr Argument by_ranks{"rank argument", Proof::paper,
                            "derived in Tandem's manual, docs/theory/rank-argument.md"};
constexpr const char* on_contractions =
    "derived in Tandem's manual, docs/theory/contraction-proof.md";
constexpr Argument by_weights{"segment argument with exponents", Proof::paper, on_contractions};
constexpr Argument by_mirror_images{"certificate", Proof::paper, on_contractions};

Bound derived(const AlgorithmClass& covers, const Argument& argument, const char* formula,
              long double (*value)(Sizes, long double memory)) {
  return {.covers = covers,
          .source = argument.name,
          .reference = argument.reference,
          .formula = formula,
          .value = value,
          .proof = argument.proof};
}

Bound by_exponents(const AlgorithmClass& covers) {
  Bound bound = derived(covers, by_weights, "S + Σ(c·W/M^e − P)", [](Sizes x, long double memory) {
    return contraction_bound(x, memory).ios;
  });
  bound.derive = contraction_bound;
  return bound;
}

/// In whole numbers, since rounding would put a large one below the published 2W/√M − 2M.
Bound for_products() {
  Bound bound = derived(classes::classical_product, by_segments, "2W/√M", nullptr);
  bound.ios = [](tcu::Count w, tcu::Count memory) {
    return detail::over_root(2 * mpz_class(w), memory, 0);
  };
  return bound;
}

/// For other products, the exponents give 2W/√M again.
Bound for_thin_products() {
  Bound bound = by_exponents(classes::classical_product);
  bound.condition = "a side is below √M";
  bound.applies = [](Sizes x, long double memory) {
    return std::ranges::any_of(x.contractions, [&](const ContractionTerms& product) {
      const long double side =
          std::min({product.sides.at('i'), product.sides.at('j'), product.sides.at('k')});
      return side * side < memory;
    });
  };
  bound.derive = [](Sizes x, long double memory) {
    const BoundDerivation found = contraction_bound(x, memory);
    return found.exponents.empty() ? std::nullopt : std::optional(found);
  };
  return bound;
}

}  // namespace

std::vector<Bound> derived_bounds() {
  using std::sqrt;
  using Real = long double;
  Bound mirrored = derived(
      classes::certified_square, by_mirror_images, "S + √2·V/√M − P − C",
      [](Sizes x, Real memory) { return x("S") + x("V") * sqrt(2 / memory) - x("P") - x("C"); });
  mirrored.condition = "√2·V > W";
  mirrored.applies = [](Sizes x, Real) { return sqrt(2.0L) * x("V", 0) > x("W"); };
  return {
      for_products(),
      derived(classes::classical_squares, by_segments, "q(N³/√M − 2N²) + N²",
              [](Sizes x, Real memory) {
                return x("N") * x("N") * (x("q") * (x("N") / sqrt(memory) - 2) + 1);
              }),
      derived(classes::elimination, by_segments, "2W/√M − N²",
              [](Sizes x, Real memory) { return 2 * x("W") / sqrt(memory) - x("N") * x("N"); }),
      derived(classes::block_elimination, by_segments, "2W/√M − N²",
              [](Sizes x, Real memory) { return 2 * x("W") / sqrt(memory) - x("N") * x("N"); }),
      derived(classes::blocked_closure, by_segments, "2W/√M − 3N²",
              [](Sizes x, Real memory) { return 2 * x("W") / sqrt(memory) - 3 * x("N") * x("N"); }),
      derived(classes::seidel, by_segments, "(3q − 2)N³/√M − (4q − 2)N² − M",
              [](Sizes x, Real memory) {
                const Real n = x("N");
                return n * n * ((3 * x("q") - 2) * n / sqrt(memory) - (4 * x("q") - 2)) - memory;
              }),
      derived(classes::sketches, by_segments, "max(0, 2W/√M − E) + 2·max(0, E − 2tM)",
              [](Sizes x, Real memory) {
                return positive(2 * x("W") / sqrt(memory) - x("E")) +
                       2 * positive(x("E") - 2 * x("t") * memory);
              }),
      derived(
          classes::long_multiplication, by_segments, "12MW/(4M² + 3)",
          [](Sizes x, Real memory) { return 12 * memory * x("W") / (4 * memory * memory + 3); }),
      derived(classes::pointwise_evaluation, by_segments, "2W/M − p",
              [](Sizes x, Real memory) { return 2 * x("W") / memory - x("p"); }),
      derived(classes::fast_product, by_ranks, "2ρ^L·V/√M − Z",
              [](Sizes x, Real memory) {
                return 2 * std::pow(x("ρ"), x("L")) * x("V") / sqrt(memory) - x("Z");
              }),
      derived(classes::karatsuba_tree, by_ranks, "1.05·M·(W/λ²)·(λ/M)^log₂3 + 2d − 2K",
              [](Sizes x, Real memory) {
                const Real leaf = x("λ");
                return 1.05L * memory * x("W") / (leaf * leaf) *
                           std::pow(leaf / memory, std::log2(3.0L)) +
                       2 * (x("d") - x("K"));
              }),
      derived(classes::one_path_transform, by_entropy, "2bn·log₂n/log₂(eM)",
              [](Sizes x, Real memory) {
                return 2 * x("b") * x("n") * std::log2(x("n")) / bits_per_transfer(memory);
              }),
      derived(classes::convolution, by_entropy_of_tiles, "S + 4Z·max(0, log₂T/log₂(eM) − 1)",
              [](Sizes x, Real memory) {
                return x("S") +
                       4 * x("Z") * positive(std::log2(x("T")) / bits_per_transfer(memory) - 1);
              }),
      derived(classes::classical_attention, by_segments, "NL·min(D²/M, ½) − M",
              [](Sizes x, Real memory) {
                return x("N") * x("L") * std::min(x("D") * x("D") / memory, 0.5L) - memory;
              }),
      derived(classes::certified, by_certificate, "S + 2W/√M − P − C",
              [](Sizes x, Real memory) {
                return x("S") + 2 * x("W") / sqrt(memory) - x("P") - x("C");
              }),
      derived(
          classes::certified_square, by_certificate, "S + W/√M − P − C",
          [](Sizes x, Real memory) { return x("S") + x("W") / sqrt(memory) - x("P") - x("C"); }),
      mirrored,
      for_thin_products(),
      by_exponents(classes::contraction),
      by_exponents(classes::fused_loop),
      by_exponents(classes::pairs),
      by_exponents(classes::direct_convolution),
  };
}

}  // namespace tandem::reductions
