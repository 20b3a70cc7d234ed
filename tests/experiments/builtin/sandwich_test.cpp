// The lower bounds from below, and the natives from above.
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/errors.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/property.hpp"

namespace tandem::experiments {
namespace {

using testing::HasSubstr;

nlohmann::json counted(const std::string& command) {
  return test::json_of("run --count-only " + command);
}

double looseness(const nlohmann::json& record) {
  return record["em"]["ios"].get<double>() / record["transfer"]["lower_bound"].get<double>();
}

// Each was worked out from its formula, at M = 768.
TEST(Sandwich, TheBoundsHaveTheirCheckValues) {
  for (const auto& [command, value] :
       std::map<std::string, tcu::Count>{{"matmul --size 512", 9'686'331},
                                         {"gauss --size 512", 2'966'621},
                                         {"closure-em --size 512", 7'907'052},
                                         {"dft --size 262144", 855'775},
                                         {"intmul --size 524288", 1'864'247},
                                         {"polyeval --size 8192", 166'550},
                                         {"triangles --size 512", 4'581'022},
                                         {"strassen --size 512", 4'388'466},
                                         {"strassen --size 512 --scheme winograd", 4'388'466},
                                         {"karatsuba --size 524288", 205'349}}) {
    EXPECT_EQ(counted(command)["transfer"]["lower_bound"], value) << command;
  }
}

TEST(Sandwich, ApsdIsHeldToTheBoundOfItsSquaringsAndNotToThatOfTwoArrays) {
  const nlohmann::json record = test::json_of("run apsd --size 64 --graph path --m 4");
  // The diameter is 63, so q = 7, and 19·64³/√12 − 26·64² − 12 = 1,331,306.6.
  EXPECT_EQ(record["transfer"]["lower_bound"], 1'331'307);
  EXPECT_THAT(record["io_bounds"].dump(), testing::Not(HasSubstr("Smith")));
  EXPECT_EQ(record["unit_bounds"]["calls"], 64 * 64 * 3 / 4 / 4);
}

TEST(Sandwich, AProductNeedsTheCallsOfItsCheaperOrientation) {
  test::Folder folder;
  const auto zeros = [&](int rows, int cols) {
    const std::string size = std::to_string(rows) + " " + std::to_string(cols);
    return folder.file(size + ".mtx",
                       "%%MatrixMarket matrix coordinate real general\n" + size + " 0\n");
  };
  const auto flat = test::json_of("run matmul --count-only", {zeros(16, 1024), zeros(1024, 1024)});
  const auto tall = test::json_of("run matmul --count-only", {zeros(1024, 16), zeros(16, 16)});
  EXPECT_EQ(flat["tcu"]["calls"], 4096);
  EXPECT_EQ(flat["unit_bounds"]["calls"], 64);
  EXPECT_EQ(tall["unit_bounds"]["calls"], tall["tcu"]["calls"]);
}

TEST(Sandwich, TallCallsAreSimulatedAtAnyLatency) {
  // 16 calls read B and a strip of A, and write a strip of C, which 12 of them read first.
  const nlohmann::json tall = counted("matmul --size 64 --latency 1000000")["tall_transfer"];
  EXPECT_EQ(tall["ios"], 16 * (256 + 2 * 1024) + 12 * 1024);
  EXPECT_EQ(tall["memory"], 273);
  EXPECT_EQ(tall["lower_bound"], 31'732);  // 2·64³/√273 = 31,731.4
  EXPECT_EQ(tall["holds"], true);
}

TEST(Sandwich, TheDirectBoundIsTheTightOneForLongMultiplication) {
  const nlohmann::json bound = counted("intmul --size 524288 --latency 0")["time_lower_bound"];
  EXPECT_EQ(bound["time"], 44'720'128);  // 21,846²·3/32 − 43,691/2
  EXPECT_EQ(bound["time"], bound["direct"]["time"]);
  EXPECT_EQ(bound["transferred"]["time"], 466'062);
  EXPECT_LT(bound["ratio"], 1.4);
  // Two levels have 49 leaves of 16³ products, and on each side 45 of them take a sum.
  EXPECT_EQ(counted("strassen --size 64 --latency 0")["time_lower_bound"]["time"],
            49 * 256 + 45 * 512);
  EXPECT_EQ(counted("dft --size 4096")["time_lower_bound"]["time"], 3 * 16 * 356);
}

TEST(Sandwich, TheDftsBoundIsDroppedWhereThereIsASecondPath) {
  for (const char* command :
       {"dft --size 65537", "dft-em --size 65537", "dft --size 17 --2d --m 4",
        "dft --size 65536 --via complex-to-real", "stencil --size 64 --via complex-to-real"})
    EXPECT_THAT(counted(command)["io_bounds"].dump(), testing::Not(HasSubstr("entropy")))
        << command;
}

TEST(Sandwich, PagingIsHeldToThreeMoreWords) {
  // 2·32³/√(61 + 3)
  EXPECT_EQ(test::json_of(
                "run matmul --size 32 --m 16 --policy lru --memory 61")["transfer"]["lower_bound"],
            8192);
}

TEST(Sandwich, TheNativesAreWithinTheirRatiosAtAnyMemory) {
  for (const std::string command :
       {"matmul-em --size 701", "gauss-em --size 701", "closure-em --size 701",
        "dft-em --size 100000", "dft-em --size 1024 --2d", "dft-em --size 800 --2d",
        "intmul-em --size 100003", "polyeval-em --size 5003"}) {
    for (const int memory : {12, 13, 48, 101, 300}) {
      const nlohmann::json record =
          counted(command + " --machines em --memory " + std::to_string(memory));
      EXPECT_LE(looseness(record), 2.2) << command << " at M = " << memory;
    }
  }
}

TEST(Sandwich, ANativeTakesItsMemoryOnEveryMachineAndRefusesTooLittle) {
  EXPECT_EQ(counted("matmul-em --size 40 --machines tcu --memory 30")["tcu"]["time"],
            counted("matmul-em --size 40 --memory 30")["tcu"]["time"]);
  EXPECT_EQ(counted("matmul-em --size 40 --m 16 --via large-to-small")["settings"]["memory"], 48);
  test::expect_refusal(test::tandem_with("run matmul-em --size 4 --m 1"), "--memory 4");
  test::expect_refusal(test::tandem_with("run intmul-em --size 4 --memory 4"), "--memory 5");
  test::expect_refusal(test::tandem_with("run triangles --size 4 --via matmul-em --memory 3"),
                       "--memory 4");
}

/// With `mine`, a product by `multiply` that claims nothing.
template <class Multiply>
Catalogue with_product(Multiply multiply, const Claims& claims = {}, bool native = false) {
  Catalogue catalogue = builtin_catalogue();
  const auto solve = [=]<class T>(tcu::Machine& machine, tcu::View<T> a, tcu::View<T> b,
                                  tcu::View<T> c) {
    if constexpr (std::same_as<T, double>) multiply(machine, a, b, c);
  };
  catalogue.add<MatrixProduct>({.name = "mine",
                                .summary = "",
                                .plan =
                                    [=](const Request&, const ProductSizes&) {
                                      return Plan<MatrixProduct>{.solve = {solve},
                                                                 .claims = claims};
                                    },
                                .native = native});
  return catalogue;
}

void by_rank_one_updates(tcu::Machine& machine, tcu::View<double> a, tcu::View<double> b,
                         tcu::View<double> c) {
  const auto sums = machine.reserve<double>(c.shape());
  machine.fill(0, sums);
  for (tcu::Index k = 0; k < a.cols(); ++k) {
    machine.map([](double sum, double x, double y) { return sum + x * y; }, sums,
                a.col(k).broadcast(c.shape()), b.row(k).broadcast(c.shape()), sums);
  }
  machine.copy(sums, c);
}

TEST(Sandwich, AUsersAlgorithmGetsItsBoundWithNoDeclarationAndCannotGoOverM) {
  const Catalogue catalogue = with_product(by_rank_one_updates);
  Request request{.algorithm = "mine", .size = 32, .parameters = {4, 0}, .machines = {.em = false}};
  EXPECT_EQ(run(catalogue, request).transfer.lower_bound, 18'919);  // 2·32³/√12
  EXPECT_THAT(test::tandem_with("run mine --size 32", {}, catalogue).err,
              HasSubstr("internal memory exceeded"));
  EXPECT_EQ(test::tandem_with("run mine --size 32", {}, catalogue).status, 1);
}

TEST(Sandwich, ANativeThatLoadsIsHeldOnlyToItsInputAndOutput) {
  const auto loading = [](tcu::Machine& machine, auto a, auto b, auto c) {
    std::ignore = machine.load(a.at(0, 0));
    by_rank_one_updates(machine, a, b, c);
  };
  const Record record = run(
      with_product(loading, {.classes = {{reductions::classes::classical_product, 32'768}}}, true),
      {.algorithm = "mine", .size = 32, .parameters = {4, 0}, .machines = {.em = false}});
  EXPECT_EQ(record.transfer.lower_bound, 3 * 32 * 32);
  EXPECT_EQ(record.direct_bound.has_value(), false);
}

TEST(Sandwich, ARunThatFormsFewerProductsThanItClaimsFailsTheDirectBoundAndTheTallCheck) {
  const auto failures = [](tcu::Count products, Machines machines) {
    const Catalogue catalogue = with_product(
        by_rank_one_updates, {.classes = {{reductions::classes::classical_product, products}}});
    return run(catalogue,
               {.algorithm = "mine", .size = 4, .parameters = {16, 1000}, .machines = machines})
        .failures;
  };
  EXPECT_THAT(failures(96, {}), testing::IsEmpty());
  EXPECT_THAT(failures(97, {}),
              testing::ElementsAre(HasSubstr("weak time of 96 steps is below the 97")));
  EXPECT_THAT(failures(1000, {.weak = false, .em = false}),
              testing::ElementsAre(HasSubstr("tall calls")));
  EXPECT_THAT(failures(400, {.weak = false, .em = false}),
              testing::ElementsAre(HasSubstr("TCU time of 96 steps is below the 100")));
}

// Memories are small and instances as large as is quick, so that the derived bounds are the
// largest.
RC_GTEST_PROP(SandwichProperty, EveryBoundHoldsUnderEveryPolicy, ()) {
  using test::pick;
  struct Case {
    std::string name;
    tcu::Index most;
    std::map<std::string, std::string> options{};
  };
  static const std::vector<Case> cases{{"matmul", 30},
                                       {"matmul-em", 30},
                                       {"gauss", 40},
                                       {"gauss-em", 40},
                                       {"closure", 30},
                                       {"closure-em", 30},
                                       {"triangles", 30},
                                       {"squaring", 20},
                                       {"apsd", 20},
                                       {"apsd-em", 20},
                                       {"sparse", 24},
                                       {"sparse-em", 24},
                                       {"dft", 600},
                                       {"dft-em", 600},
                                       {"dft-em", 24, {{"2d", ""}}},
                                       {"stencil", 10, {{"steps", "2"}}},
                                       {"stencil-em", 16, {{"steps", "3"}}},
                                       {"stencil-em", 16, {{"boundary", "periodic"}}},
                                       {"intmul", 3000},
                                       {"intmul-em", 3000},
                                       {"karatsuba", 4000},
                                       {"polyeval", 120},
                                       {"polyeval-em", 120},
                                       {"strassen", 26},
                                       {"strassen", 26, {{"scheme", "winograd"}}},
                                       {"strassen", 20, {{"scheme", "laderman"}}},
                                       {"scan", 500},
                                       {"polymul", 100}};
  static const Catalogue catalogue = builtin_catalogue();
  const Case& chosen = cases[pick(0, std::ssize(cases) - 1)];
  const tcu::Index side = pick(2, 4);
  const bool native = catalogue.find(chosen.name).native;
  Request request{
      .algorithm = chosen.name,
      .size = pick(1, chosen.most),
      .seed = pick(0, 99),
      .parameters = {side * side, pick(0, 1) * pick(0, 1000)},
      .options = chosen.options,
      .io = {.memory = (native ? 5 : 3 * side * side) + pick(0, tcu::Index{1} << pick(0, 7))}};
  for (const Policy policy : {Policy::theorem, Policy::lru, Policy::opt}) {
    request.io.policy = policy;
    request.machines.tcu = request.machines.weak = policy == Policy::theorem;
    const Record record = run(catalogue, request);
    RC_ASSERT(record.failures == std::vector<std::string>());
    RC_ASSERT(record.verified.value());
    RC_ASSERT(record.lower_bounds.front().ios <= record.on_em->total.ios());
    RC_ASSERT(record.on_em->peak_words <= *request.io.memory);
  }
}

}  // namespace
}  // namespace tandem::experiments
