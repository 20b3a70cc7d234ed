#include <tandem/algorithms/matmul.hpp>
#include <tandem/reductions/bounds/certificate.hpp>
#include <tandem/reductions/bounds/contraction_bound.hpp>
#include <tandem/reductions/bounds/contraction_classes.hpp>

#include "fixtures/property.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <set>

namespace tandem::reductions {
namespace {

BoundExponents best_for(const Membership& sizes, long double memory = 768) {
  return best_exponents(sizes.contractions.at(0), memory);
}

TEST(ContractionBound, HasThePublishedConstants) {
  const auto expect = [](const Membership& sizes, double constant, double power) {
    const BoundExponents found = best_for(sizes);
    EXPECT_NEAR(static_cast<double>(found.constant), constant, 1e-9) << found.contraction;
    EXPECT_NEAR(static_cast<double>(found.power), power, 1e-9) << found.contraction;
  };
  constexpr tcu::Index n = 1 << 12;
  expect(as_contraction("ij,jk->ik", n), 2, 0.5);
  expect(as_contraction("bij,bjk->bik", n), 2, 0.5);
  expect(as_contraction("eafd,fbec->abcd", n), 2, 0.5);
  expect(as_contraction("ijk,jr,kr->ir", n), 3, 2.0 / 3);
  expect(as_contraction("ij,jk->ik", n, {.arrays = "A,A"}), 1, 0.5);
  expect(as_contraction("ik,jk->ij", n, {.arrays = "A,A"}), 1, 0.5);
  expect(as_contraction("ik,jk->ij", n, {"L,L", "i>=j>k"}), std::sqrt(2), 0.5);
  expect(as_contraction("ik,jk->ij", n, {"A,B", "i>=j"}), 2, 0.5);
  expect(as_contraction("ik,kj->ij", n, {.where = "k<i, k<j"}), 2, 0.5);
  expect(as_direct_convolution(n * n, {3, 5}, {n - 2, n - 4}, 1, 256, 256), 2 / std::sqrt(15), 0.5);
  expect(as_direct_convolution(n * n, {6, 4}, {n / 2 - 2, n / 2 - 1}, 2, 256, 256),
         2 * 2 / std::sqrt(24), 0.5);
  // With two rows out, a word of the image is in at most two rows of patches.
  expect(as_direct_convolution(n * n, {n - 1, 3}, {2, n - 2}, 1, 256, 256), 2 / std::sqrt(6), 0.5);
}

TEST(ContractionBound, OfAThinProductHasItsSecondTerm) {
  for (const tcu::Index inner : {4, 16, 24}) {
    const auto ios =
        contraction_bound(as_classical_products({{{1 << 16, inner, 1 << 16}, 1}}), 768).ios;
    EXPECT_NEAR(static_cast<double>(ios) / 0x1p32, 1 + static_cast<double>(inner * inner) / 768,
                2e-3);
  }
}

/// A string, and which of its terms count.
struct DeclaredTerms {
  std::string spec;
  ContractionShape shape;
  std::function<bool(int i, int j, int k, int r)> has;
};

const std::vector<DeclaredTerms>& declared_terms() {
  static const std::vector<DeclaredTerms> all{
      {"ijk,jr,kr->ir", {}, [](int, int, int, int) { return true; }},
      {"iir,kjr->ij", {}, [](int, int, int, int) { return true; }},
      {"rij,rjk->rik", {.arrays = "A,A"}, [](int, int, int, int) { return true; }},
      {"rik,rjk->rij", {"A,A", "i>j>k"}, [](int i, int j, int k, int) { return i > j && j > k; }},
      {"rik,rjk->r", {"A,A", "j<i"}, [](int i, int j, int, int) { return i > j; }},
      {"rik,rjk->ri", {"A,A", "i>=j"}, [](int i, int j, int, int) { return i >= j; }},
      {"rik,rkj->rij", {"", "i>k,j>=k"}, [](int i, int j, int k, int) { return i > k && j >= k; }},
      {"ir,jr,kr->ijk",
       {"A,A,A", "i>j>k"},
       [](int i, int j, int k, int) { return i > j && j > k; }},
      {"ir,jr,kr->ijk", {"A,A,A", "i>j"}, [](int i, int j, int, int) { return i > j; }}};
  return all;
}

// The terms of a box, which is the densest set that there is, are counted one by one.
RC_GTEST_PROP(ContractionBoundProperty, NoSetOfTermsHasMoreThanItsWordsAllow, ()) {
  using test::pick;
  const DeclaredTerms& declared = declared_terms()[pick(0, std::ssize(declared_terms()) - 1)];
  const int side = static_cast<int>(pick(3, 8));
  const ContractionTerms terms =
      as_contraction(declared.spec, side, declared.shape).contractions[0];
  const bool is_whole = pick(0, 2) == 0;
  std::map<char, std::int64_t> box;
  for (const char index : {'i', 'j', 'k', 'r'}) box[index] = is_whole ? side : pick(3, side);
  long double count = 0;
  std::vector<std::set<std::string>> words(terms.words.size());
  for (int n = 0; n < side * side * side * side; ++n) {
    std::map<char, int> at{{'i', n % side},
                           {'j', n / side % side},
                           {'k', n / side / side % side},
                           {'r', n / side / side / side}};
    if (!declared.has(at['i'], at['j'], at['k'], at['r']) ||
        std::ranges::any_of(at, [&](const auto& x) { return x.second >= box[x.first]; }))
      continue;
    ++count;
    for (const auto& [indices, array] : terms.places) {
      std::string word;
      for (const char index : indices) word += static_cast<char>(at[index]);
      words[array].insert(word);
    }
  }

  std::vector<long double> exponents(terms.places.size());
  std::vector<long double> weights(words.size());
  for (long double& s : exponents) s = static_cast<long double>(pick(3, 6)) / 8;
  long double total = 0;
  for (std::size_t a = 0; a < words.size(); ++a) {
    weights[a] = static_cast<long double>(pick(1, 4)) / 4;
    total += weights[a] * static_cast<long double>(words[a].size());
    RC_ASSERT(static_cast<long double>(words[a].size()) <= terms.words[a] + 1e-9L);
  }
  RC_ASSERT(!is_whole || std::abs(count - terms.count) < 1e-9L);
  const long double sum = std::accumulate(exponents.begin(), exponents.end(), 0.0L);
  const long double memory = total * (sum - 1) / sum;  // Its segments weigh `total`.
  const BoundExponents found = proved_by(terms, memory, exponents, weights);
  RC_ASSERT(count * found.constant / std::pow(memory, found.power) <=
            (total - memory) * (1 + 1e-12L));
}

TEST(ContractionBound, ATriangleLeavesOutOnlyTheDiagonalThatItMirrors) {
  EXPECT_EQ(as_contraction("ik,jk->ij", 10, {"A,A", "i>=j"}).contractions[0].count, 450);
  EXPECT_EQ(as_contraction("ik,jk->ij", 10, {"A,B", "i>=j"}).contractions[0].count, 550);
}

TEST(ContractionBound, ABadDeclarationIsRefusedWithItsCause) {
  const auto expect = [](const char* spec, const ContractionShape& shape, const char* cause) {
    EXPECT_THAT(
        [&] {
          std::ignore = as_contraction(spec, {{'i', 4}, {'j', 4}, {'k', 5}}, shape);
        },
        testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)));
  };
  expect("ij,jl->il", {}, "the class ij,jl->il: at position 5, the index l has no side");
  expect("...j,j", {}, "'...' has no sides");
  expect("ik,jk->ij", {.arrays = "A"}, "one name for each of the 2 inputs");
  expect("ik,jk->ij", {.where = "i>k"}, "whose sides differ");
  expect("ik,jk->ij", {.where = "i>x"}, "needs an index after \"i>\"");
  expect("ik,jk->ij", {.where = "i>j,"}, "needs an index after \"i>j,\"");
  expect("ik,jk->ij", {.where = "i"}, "needs <, <=, > or >=");
  expect("ik,jk->ij", {.where = "i>j>i"}, "leaves no term");
  const ContractionTerms terms = as_contraction("i,i->", 4).contractions[0];
  EXPECT_THROW(std::ignore = proved_by(terms, 4, {1, 1, 1}, {1, 1, 2}), std::invalid_argument);
}

RC_GTEST_PROP(CertificateProperty, FindsTheTriangleOfASymmetricProduct, ()) {
  const tcu::Index n = test::pick(2, 9);
  const tcu::Index inner = test::pick(1, 9);
  const tcu::Index side = test::pick(1, 4);
  Certificate machine(side * side);
  const auto a = machine.allocate<double>({n, inner});
  const auto c = machine.allocate<double>({n, n});
  const bool is_whole = test::pick(0, 1) == 0;
  for (const tcu::Range strip : machine.tiles(n)) {
    const tcu::Range rows{is_whole ? 0 : strip.begin, n};
    algorithms::matmul(machine, a(rows, tcu::all), a(strip, tcu::all).transposed(), c(rows, strip));
  }
  RC_ASSERT(machine.membership(0)("V") == n * (n - 1) / 2 * inner);
}

TEST(Certificates, FindNoTriangleInASquare) {
  Certificate machine(4);
  const auto a = machine.allocate<double>({5, 5});
  const auto c = algorithms::matmul<double>(machine, a, a);
  EXPECT_EQ(machine.membership(0)("V"), 0);
}

TEST(ManyContractions, ShareTheirSearchesAndLoseLittle) {
  std::vector<std::pair<ProductShape, tcu::Count>> layers;
  for (tcu::Index k = 0; k < 256; ++k) layers.push_back({{2048 + k, 20, 3000}, 1});
  const BoundDerivation shared = contraction_bound(as_classical_products(layers), 768);
  const BoundExponents own = best_for(as_classical_products({layers.back()}));
  ASSERT_EQ(shared.exponents.size(), layers.size());
  EXPECT_EQ(shared.exponents.back().terms, own.terms);
  EXPECT_NEAR(static_cast<double>(shared.exponents.back().ios / own.ios), 1, 0.01);
}

TEST(Certificates, GiveCholeskysUpdatesTheBoundThatTheirDeclarationDoes) {
  constexpr tcu::Index n = 60;
  Certificate machine(4);
  const auto a = machine.allocate<double>({n, n});
  for (tcu::Index k = 0; k < n; ++k) {
    const auto column = a({k, n}, {k, k + 1});
    machine.map([](double x) { return x / 2; }, column, column);
    for (tcu::Index j = k + 1; j < n; ++j) {
      const auto sums = a({j, n}, {j, j + 1});
      machine.map([](double sum, double x, double y) { return sum - x * y; }, sums,
                  a({j, n}, {k, k + 1}), a.at(j, k).broadcast(sums.shape()), sums);
    }
  }
  const Membership found = machine.membership(0);
  const Membership declared = as_contraction("ik,jk->ij", n, {"L,L", "i>=j>k"});
  EXPECT_EQ(found("V"), declared.contractions[0].count);
  const auto ios = [](const Membership& x) {
    return static_cast<double>(lower_bounds(known_bounds(), {&x, 1}, {.memory = 8}).front().ios);
  };
  EXPECT_EQ(ios(found), n * (n - 1) * (n - 2) / 12 - n * (n - 1));
  EXPECT_NEAR(ios(declared), ios(found), 2 * n);
}

}  // namespace
}  // namespace tandem::reductions
