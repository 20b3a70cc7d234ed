#include <tandem/experiments/problems/matrix_file.hpp>
#include <tandem/experiments/problems/tensors/contraction_check.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/strings.hpp>

#include "fixtures/contractions.hpp"
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <fstream>

namespace tandem::experiments {
namespace {

nlohmann::json contracted(const std::string& solver, const std::string& spec,
                          const std::string& options) {
  return test::json_of("run " + solver + " " + options, {"--spec", spec});
}

double ios_over_bound(const nlohmann::json& record) {
  return record["em"]["ios"].get<double>() / record["transfer"]["lower_bound"].get<double>();
}

RC_GTEST_PROP(ContractionProperty, BothSolversAreRightAboveTheirBoundsAndCountTheSameWithoutData,
              ()) {
  using test::pick;
  const algorithms::Contraction whole = test::any_contraction(4, 6);
  std::vector<std::string> sides;
  for (const auto& [index, side] : whole.sides) sides.push_back(fmt::format("{}={}", index, side));
  const Catalogue catalogue = builtin_catalogue();
  const bool is_native = pick(0, 1) == 0;
  const tcu::Index side = pick(1, 3);
  Request asked{.algorithm = is_native ? "einsum-em" : "einsum",
                .parameters = {.m = side * side, .latency = pick(0, 1) * 50, .units = pick(1, 3)},
                .options = {{"spec", whole.text()},
                            {"sides", joined(sides, ",")},
                            {"word", std::array{"double", "complex", "int64"}.at(pick(0, 2))}},
                .io = {.memory = (is_native ? 7 : 3 * side * side) + pick(0, 1 << pick(0, 6))}};
  if (!is_native) asked.via = {std::array{"matmul", "strassen", "matmul-twin"}.at(pick(0, 2))};
  const Record real = run(catalogue, asked);
  RC_ASSERT(real.failures == std::vector<std::string>());
  RC_ASSERT(real.verified.value());

  asked.count_only = true;
  const Record counted = run(catalogue, asked);
  RC_ASSERT(counted.on_tcu->phases == real.on_tcu->phases);
  RC_ASSERT(counted.on_em->phases == real.on_em->phases);
  RC_ASSERT(counted.on_em->peak_words == real.on_em->peak_words);

  asked.io.policy = policy_named(catalogue.policies().at(pick(1, 4)).name);
  RC_ASSERT(run(catalogue, asked).transfer.holds().value());
}

TEST(Einsum, ViewsSpareEveryCopyWhereTheyFillTheUnit) {
  const auto product =
      test::json_of("run matmul --size 64 --count-only")["tcu"]["time"].get<tcu::Count>();
  for (const auto& [spec, products] : {std::pair{"ij,jk->ik", 1},
                                       {"ji,kj->ki", 1},
                                       {"iij,jk->ik", 1},
                                       {"bij,bjk->bik", 64},
                                       {"ibj,kjb->kbi", 64},
                                       {"ijk,jl->ilk", 64},
                                       {"ij,jk,kl->li", 2}}) {
    EXPECT_EQ(contracted("einsum", spec, "--size 64 --count-only")["tcu"]["time"],
              products * product)
        << spec;
  }
  for (const char* spec : {"abk,kc->abc", "dbea,ec->abcd", "pi,qj,ijkl,rk,sl->pqrs"})
    EXPECT_EQ(
        contracted("einsum", spec, "--size 32 --count-only")["reductions"][0]["own"]["em"]["ios"],
        0);
}

TEST(Einsum, CopiesWhereViewsWouldLeaveTheUnitEmpty) {
  const auto record = contracted("einsum", "cad,dcb->ab", "--size 32 --sides c=4,d=4");
  EXPECT_EQ(record["verified"], true);
  EXPECT_EQ(record["tcu"]["calls"], 2);
  EXPECT_EQ(record["reductions"][0]["own"]["em"]["ios"], 2 * 32 * 16);
}

TEST(Einsum, SumsTheProductsOfAnInnerIndexThatItLoopsOver) {
  const auto record = contracted("einsum", "cad,dcb->ab", "--size 16 --sides c=3");
  EXPECT_EQ(record["verified"], true);
  EXPECT_EQ(record["reductions"][0]["instances"], 3);
}

TEST(Einsum, SaysItsOrderAndIsNotHeldToTheFusedLoopsBound) {
  const std::string sides = "--size 1024 --sides l=512 --count-only";
  const auto pairs = contracted("einsum", "ij,jk,kl->il", sides + " --via matmul-em");
  EXPECT_EQ(pairs["settings"]["order"], "jk,kl->jl then ij,jl->il");
  // Both products' bounds, less the write and the read of the matrix between them.
  EXPECT_EQ(pairs["transfer"]["lower_bound"], std::ceil(0x1p31 / std::sqrt(768)) - 0x1p20);
  EXPECT_GT(contracted("einsum-em", "ij,jk,kl->il", sides)["transfer"]["lower_bound"],
            10 * pairs["em"]["ios"].get<tcu::Count>());
  const auto summed = contracted("einsum", "ij,jk->k", "--size 1024 --count-only");
  EXPECT_EQ(summed["settings"]["order"], "ij->j then j,jk->k");
  EXPECT_EQ(summed["transfer"]["holds"], true);
}

TEST(Einsum, CountsMoreTermsThanFitACount) {
  const std::string chain = "ab,bc,cd,de,ef,fg,gh->ah";
  EXPECT_EQ(contracted("einsum", chain, "--size 1024 --count-only")["result"]["terms"], 0x1p80);
  test::expect_refusal(test::tandem_with("run einsum-em --size 1024 --count-only --spec " + chain),
                       "more than a count can hold");
}

TEST(EinsumEm, ThePageHasItsCountsAndTheyAreNearTheBound) {
  std::istringstream page(test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/contractions.md"));
  std::vector<double> ratios;
  for (std::string line; std::getline(page, line);) {
    const std::vector<std::string> cells = test::words_of(line);
    if (cells.size() != 11 || cells[3].find('=') == std::string::npos) continue;
    const auto unquoted = [](const std::string& x) { return x.substr(1, x.size() - 2); };
    const auto record =
        contracted("einsum-em", unquoted(cells[1]), "--count-only --sides " + unquoted(cells[3]));
    EXPECT_EQ(cells[5], with_commas(record["em"]["ios"]));
    EXPECT_EQ(cells[7], with_commas(record["transfer"]["lower_bound"]));
    EXPECT_EQ(cells[9], with_decimals(ratios.emplace_back(ios_over_bound(record)), 2));
    if (ratios.size() == 1) {
      EXPECT_THAT(page.str(), testing::HasSubstr(record["settings"]["tiles"]));
      EXPECT_THAT(record["io_bounds"][0]["contractions"][0]["exponents"].get<std::vector<double>>(),
                  testing::ElementsAre(2.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3));
    }
  }
  using testing::Le;
  EXPECT_THAT(ratios, testing::ElementsAre(Le(1.2), Le(1.1), Le(1.5), Le(1.5), Le(1.5), Le(1.5)));
}

TEST(PublicContractions, HaveTheirBoundsAndTilingsNearThem) {
  std::ifstream table(TANDEM_TEST_DATA "/contractions/expected.tsv");
  if (!table) GTEST_SKIP() << "there is no " TANDEM_TEST_DATA;
  std::vector<double> ratios;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    const std::vector<std::string> cells = test::words_of(line);
    for (const auto& [memory, column] : {std::pair{768, 2}, {12288, 4}}) {
      const auto record =
          contracted("einsum-em", cells[0],
                     fmt::format("--count-only --sides {} --memory {}", cells[1], memory));
      EXPECT_GE(record["transfer"]["lower_bound"], 0.98 * std::stod(cells[column])) << line;
      EXPECT_LE(ios_over_bound(record), 1.5) << line;
      if (memory == 768) ratios.push_back(ios_over_bound(record));
    }
  }
  std::ranges::sort(ratios);
  EXPECT_LE(ratios.at(ratios.size() / 2), 1.2);
}

TEST(ContractionBounds, CoverThinProductsNetworksAndConvolutions) {
  const auto bound = [](const std::string& job) {
    return test::json_of("run " + job + " --count-only")["transfer"]["lower_bound"].get<double>();
  };
  for (const std::string solver : {"matmul", "matmul-em", "matmul-twin"})
    EXPECT_NEAR(bound(solver + " --size 4096 --inner 16"), 0x1p24 * (1 + 256.0 / 768), 1);
  const test::Folder folder;
  std::ofstream(folder.path("two.csv")) << "Layer,M,N,K\nthin,4096,4096,16\nfull,512,512,512\n";
  EXPECT_NEAR(bound("network " + folder.path("two.csv")),
              bound("matmul --size 4096 --inner 16") + bound("matmul --size 512"), 2);
  const std::string layer = " --size 56 --channels 64 --filters 64";
  for (const std::string solver : {"conv", "conv-im2col", "conv --via large-to-small"})
    EXPECT_EQ(bound(solver + layer), std::ceil(2.0 * 54 * 54 * 9 * 64 * 64 / std::sqrt(9 * 768)));
  // With one pixel out, no word of the image is in two patches.
  EXPECT_GE(bound("conv --size 11 --kernel 11 --channels 3 --filters 64 --m 1"),
            std::ceil(2.0 * 11 * 11 * 3 * 64 / std::sqrt(3)));
  EXPECT_EQ(bound("conv --via strassen" + layer), 424'192);
}

RC_GTEST_PROP(ContractionProperty, NoConvolutionIsBelowItsBoundWithTheBestPaging, ()) {
  using test::pick;
  const tcu::Index size = pick(1, 7);
  const tcu::Index side = pick(1, 3);
  const Record record =
      run(builtin_catalogue(), {.algorithm = pick(0, 1) == 0 ? "conv" : "conv-im2col",
                                .size = size,
                                .parameters = {side * side},
                                .count_only = true,
                                .options = {{"kernel", std::to_string(pick(1, size))},
                                            {"stride", std::to_string(pick(1, 3))},
                                            {"channels", std::to_string(pick(1, 8))},
                                            {"filters", std::to_string(pick(1, 8))}},
                                .io = {.policy = Policy::opt}});
  RC_ASSERT(record.failures == std::vector<std::string>());
}

TEST(Contractions, BadOptionsAreRefusedWithTheirCause) {
  for (const auto& [options, cause] :
       {std::pair{"--size 4 --spec ij,j?", "--spec 'ij,j?': at position 5, '?' is no index"},
        {"--sides i=2,j=3", "--sides lacks 'k'"},
        {"--size 4 --sides x=2", "--sides has 'x', which --spec lacks"},
        {"--size 4 --sides i=2,i=3", "twice"},
        {"--size 4 --sides i=0", "at least 1"},
        {"--size 4 --sides i=2x3", "at least 1"},
        {"--size 4 --sides i", "give a letter and its side"},
        {"--size 100000 --spec abcd->a --count-only", "more than a machine can address"},
        {"--size 4000 --spec abc->a --max-memory 1G", "this contraction"},
        {"--size 24 --spec pi,qj,ijkl,rk,sl->pqrs", "too many to form on data; add --count-only"},
        {"--size 4 --spec a,b,c --memory 5", "the least that would do is --memory 6"}}) {
    test::expect_refusal(test::tandem_with(std::string("run einsum-em ") + options), cause);
  }
  test::expect_refusal(
      test::tandem_with("run einsum --size 40 --spec ab,bc,cd,de,ef,fg,gh,hi,ij->aj --word int64"),
      "could overflow int64 words");
  EXPECT_EQ(contracted("einsum", "...i,i", "--size 4 --sides ...=2x3")["input"]["sides"],
            "A=2,B=3,i=4");
}

TEST(Contractions, ReadMatricesAndVectorsOfAnyFormatAndTheirOwnOutput) {
  const test::Folder folder;
  std::ofstream(folder.path("a.csv")) << "1,2,3\n4,5,6\n";
  std::ofstream(folder.path("x.txt")) << "1 0 2\n";
  const std::string files = folder.path("a.csv") + " " + folder.path("x.txt");
  contracted("einsum", "ij,k->kij", files + " --output " + folder.path("t.npy"));
  EXPECT_EQ(contracted("einsum-em", "jij->", folder.path("t.npy"))["result"]["frobenius"],
            1 + 4 + 2 * (3 + 6));
  test::expect_refusal(test::tandem_with("run einsum --spec ji,j " + files), "at position 4");
  test::expect_refusal(test::tandem_with("run matmul " + folder.path("t.npy")), "3 dimensions");
}

TEST(Contractions, ASweepNeedsNoSizeBesideItsSides) {
  const test::Folder folder;
  std::ofstream(folder.path("s.toml")) << "algorithm = ['einsum', 'einsum-em']\nspec = 'ij,j->i'\n"
                                          "sides = ['i=2,j=3', 'i=3,j=2']\n";
  const std::string sweep = "sweep " + folder.path("s.toml") + " --out " + folder.path("out");
  for (int again = 0; again < 2; ++again) EXPECT_EQ(test::tandem_with(sweep).status, 0);
  EXPECT_EQ(std::ranges::count(test::contents_of(folder.path("out/results.jsonl")), '\n'), 4);
}

template <class T>
void expect_each_wrong_entry_is_found(double most_terms, const char* place) {
  const algorithms::Contraction whole =
      algorithms::Subscripts("ij,jk->ik").with({{'i', 20}, {'j', 20}, {'k', 20}});
  const auto a = random_matrix<T>({}, {20, 20}, 1);
  const auto b = random_matrix<T>({}, {20, 20}, 2);
  std::vector<T> product(400);
  for (tcu::Index n = 0; n < 8000; ++n)
    product[n / 20] += a.entry(n / 400, n % 20) * b.entry(n % 20, n / 20 % 20);
  const ContractionCheck<T> check(whole, {a, b}, most_terms);
  EXPECT_EQ(check.assess(product, 0).fault, std::nullopt);
  EXPECT_NE(check.assess(std::vector<T>(400), 0).fault, std::nullopt);
  for (T& entry : product) {
    const T right = std::exchange(entry, entry + (std::integral<T> ? T{1} : static_cast<T>(1e-9)));
    const auto fault = check.assess(product, 0).fault;
    EXPECT_NE(fault, std::nullopt);
    if (&entry == &product[43]) {
      EXPECT_THAT(fault.value_or(""), testing::HasSubstr(place));
    }
    entry = right;
  }
}

TEST(ContractionCheck, FindsEachWrongEntryWithWeightsAndWithout) {
  expect_each_wrong_entry_is_found<double>(1e9, "entry [2, 3] is wrong");
  expect_each_wrong_entry_is_found<double>(0, "an entry of [:, 3] is wrong");
  expect_each_wrong_entry_is_found<tcu::Integer>(0, "an entry of [:, 3] is wrong");
}

TEST(ContractionCheck, ItsWeightsLetNoLargeSliceHideASmallOne) {
  const algorithms::Contraction whole =
      algorithms::Subscripts("ij,jk->ik").with({{'i', 40}, {'j', 40}, {'k', 40}});
  const auto scale = [](tcu::Index k) { return k < 20 ? 1 : 1e-20; };
  const HostMatrix<double> a{{40, 40}, [&](tcu::Index i, tcu::Index) { return scale(i); }};
  const ContractionCheck<double> check(whole, {a, a.transposed()}, 0);
  std::vector<double> product(1600);
  for (tcu::Index n = 0; n < 1600; ++n) product[n] = 40 * scale(n / 40) * scale(n % 40);
  EXPECT_EQ(check.assess(product, 0).fault, std::nullopt);
  product.back() *= 1.001;
  EXPECT_THAT(check.assess(product, 0).fault.value_or(""), testing::HasSubstr("[:, 39]"));
}

TEST(ContractionCheck, CannotTellWhereAnUnderflowIsMagnified) {
  const test::Folder folder;
  std::ofstream(folder.path("large.txt")) << "1e300 1e300\n1e300 1e300\n";
  std::ofstream(folder.path("small.txt")) << "1e-200 1e-200\n1e-200 1e-200\n";
  std::ofstream(folder.path("vector.txt")) << "1e-200 1e-200\n";
  std::ofstream(folder.path("mixed.txt")) << "1e-200 1\n1 1\n";
  for (const char* solver : {"einsum", "einsum-em"}) {
    const auto verdict = [&](const char* a, const char* b) {
      const std::string files =
          folder.path(a) + " " + folder.path(b) + " " + folder.path("vector.txt");
      return contracted(solver, "ij,jk,k->i", files)["verified"];
    };
    EXPECT_EQ(verdict("large.txt", "small.txt"), nullptr);
    EXPECT_EQ(verdict("mixed.txt", "mixed.txt"), true);
  }
}

}  // namespace
}  // namespace tandem::experiments
