// The printed bounds are those that Coq proves, and each says how it is proved.
#include <tandem/reductions/bounds/contraction_classes.hpp>
#include <tandem/reductions/bounds/time_bounds.hpp>
#include <tandem/reductions/models/tall_simulation.hpp>

#include "fixtures/outcomes.hpp"

#include <fstream>
#include <set>

namespace tandem::experiments {
namespace {

using reductions::Membership;
using reductions::Proof;
using tcu::Count;
using testing::HasSubstr;

/// One value of reductions/proofs/bounds.tsv.
struct Proved {
  bool is_time = false;
  std::string bound;
  std::vector<Count> sizes;
  /// M, or a TCU as in "weak 16 100 plain".
  std::string machine;
  Count value = 0;

  [[nodiscard]] std::string name() const {
    return bound + " " + testing::PrintToString(sizes) + " on " + machine;
  }
};

std::vector<Proved> proved_values() {
  std::ifstream file(TANDEM_SOURCE_DIR "/reductions/proofs/bounds.tsv");
  std::vector<Proved> values;
  std::vector<std::string> heading;
  for (std::string line; std::getline(file, line);) {
    std::vector<std::string> cells;
    std::istringstream row(line);
    for (std::string cell; std::getline(row, cell, '\t');) cells.push_back(cell);
    if (line.starts_with('#')) continue;
    if (cells.at(0) == "I/Os" || cells.at(0) == "time") {
      heading = cells;
      continue;
    }
    std::vector<Count> sizes;
    for (const std::string& size : test::words_of(cells.at(1))) sizes.push_back(std::stoll(size));
    for (std::size_t k = 2; k < heading.size(); ++k)
      values.push_back(
          {heading[0] == "time", cells[0], sizes, heading[k], std::stoll(cells.at(k))});
  }
  return values;
}

/// The class that a row of the table stands for.
Membership class_of_row(const Proved& row) {
  using namespace reductions;
  const std::string& name = row.bound;
  std::vector<Count> x = row.sizes;
  x.resize(std::max<std::size_t>(x.size(), 4));
  const std::vector<long double> real(x.begin(), x.end());
  if (name.starts_with("product") || name == "sketches") {
    std::vector<ProductShape> shapes;
    std::vector<std::pair<ProductShape, Count>> once_each;
    for (std::size_t k = 1; k < x.size(); k += 3)
      once_each.emplace_back(shapes.emplace_back(ProductShape{x[k], x[k + 1], x[k + 2]}), 1);
    return name == "sketches" ? as_sketches(shapes) : as_classical_products(once_each);
  }
  const std::vector<NamedSize> certificate{{"S", real[0]}, {"P", real[2]}, {"C", real[3]}};
  const std::map<std::string, std::function<Membership()>> makers{
      {"input_and_output",
       [&] {
         return Membership{classes::any, x[0] + x[1]};
       }},
      {"squaring", [&] { return as_classical_squares(x[0], x[1]); }},
      {"elimination", [&] { return as_elimination(x[0]); }},
      {"block_elimination", [&] { return as_block_elimination(x[0], x[1]); }},
      {"closure", [&] { return as_blocked_closure(x[0], x[1]); }},
      {"multiplication",
       [&] { return with_sums(classes::long_multiplication, x[0] * x[1], real[0] + real[1] - 1); }},
      {"evaluation", [&] { return as_pointwise_evaluation(x[0], x[1]); }},
      {"attention",
       [&] {
         return Membership{classes::classical_attention, x[0], {{"L", real[1]}, {"D", real[2]}}};
       }},
      {"seidel", [&] { return as_seidel(x[0], x[1]); }},
      {"certified",
       [&] {
         return Membership{classes::certified, x[1], certificate};
       }},
      {"certified_square",
       [&] {
         return Membership{classes::certified_square, x[1], certificate};
       }},
      {"transform", [&] { return as_one_path_transform(x[1], x[0]); }},
      {"direct",
       [&] { return Membership{classes::sums_of_products, x[0], {}, {}, real[1], real[2]}; }},
      {"shared",
       [&] {
         return Membership{classes::certified_square, x[0], {}, {}, real[1]};
       }},
      {"scheme", [&] {
         return Membership{
             classes::fast_product, 1, {{"W", real[0]}, {"G", real[2]}}, {}, {}, real[1]};
       }}};
  return makers.at(name)();
}

/// The program lowers a bound by one part in 10¹², and is never above what is proved.
void expect_as_proved(Count printed, const Proved& row) {
  EXPECT_LE(printed, row.value) << row.name();
  const Count lowered = row.value < 10'000'000'000 ? 0 : 1 + row.value / 1'000'000'000'000;
  EXPECT_GE(printed, row.value - (row.bound == "product" && !row.is_time ? 0 : lowered))
      << row.name();
}

TEST(Proofs, EveryMachineCheckedBoundOnIosHasTheValuesOfCoq) {
  std::vector<reductions::Bound> checked = reductions::known_bounds();
  std::erase_if(checked, [](const auto& bound) { return bound.proof != Proof::machine_checked; });
  std::set<std::string> compared;
  for (const Proved& row : proved_values()) {
    if (row.is_time) continue;
    const em::Parameters machine{std::stoll(row.machine), row.bound.ends_with("_of_16") ? 16 : 1};
    const auto found = reductions::lower_bounds(checked, std::array{class_of_row(row)}, machine);
    ASSERT_EQ(found.size(), 1) << row.name();
    expect_as_proved(found[0].ios, row);
    compared.insert(found[0].covers);
  }
  EXPECT_EQ(compared.size(), checked.size()) << "a machine-checked bound has no row in the table";
}

Count time_of_row(const Proved& row) {
  const std::vector<std::string> words = test::words_of(row.machine);
  Request request;
  request.parameters = {std::stoll(words.at(1)), std::stoll(words.at(2))};
  request.parameters.accumulates = words.at(3) == "accumulates";
  const tcu::Parameters& unit = request.parameters;
  if (row.bound == "weak_memory") return request.theorem_parameters().memory;
  if (row.bound == "tall_memory") return reductions::TallSimulation::memory_for(unit.m);
  if (row.bound == "transferred") return reductions::implied_weak_time(row.sizes.at(0));
  if (row.bound == "ios_per_unit_step") {
    request.algorithm = "matmul";
    request.size = 2;
    return run(builtin_catalogue(), request).tall_transfer.value().ios_per_unit_step;
  }
  const std::array sizes{class_of_row(row)};
  const auto bound = words[0] == "weak" ? reductions::direct_time_bound(sizes, unit)
                                        : reductions::direct_tcu_bound(sizes, unit);
  return bound ? bound->time : 0;
}

TEST(Proofs, TheBoundsOnTimeHaveTheValuesOfCoq) {
  std::set<std::string> compared;
  for (const Proved& row : proved_values()) {
    if (!row.is_time) continue;
    expect_as_proved(time_of_row(row), row);
    compared.insert(row.bound);
  }
  EXPECT_EQ(compared.size(), 16);
}

/// The value of one row of the table on one machine.
Count proved_value(const std::string& bound, const std::vector<Count>& sizes,
                   const std::string& machine) {
  static const std::vector<Proved> table = proved_values();
  for (const Proved& row : table) {
    if (row.bound == bound && row.sizes == sizes && row.machine == machine) return row.value;
  }
  throw std::out_of_range("the table lacks " + bound + " on " + machine);
}

struct CountedRun {
  std::string command;
  std::string bound;
  std::vector<Count> sizes;
};

TEST(Proofs, ARunPrintsTheBoundOnIosOfCoq) {
  for (const CountedRun& x : std::vector<CountedRun>{
           {"matmul --size 512", "product", {1, 512, 512, 512}},
           {"triangles --size 100", "squaring", {100, 1}},
           {"gauss --size 512", "elimination", {512}},
           {"gauss-twin --size 512", "block_elimination", {512, 16}},
           {"closure --size 512", "closure", {512, 16}},
           {"closure-em --size 512", "closure", {512, 27}},
           {"intmul --size 524288", "multiplication", {21846, 21846}},
           {"polyeval --size 8192", "evaluation", {8192, 8192}},
           {"attention --size 4096 --head-size 64", "attention", {4096, 4096, 64}},
           {"dft --size 1024", "transform", {1, 1024}}}) {
    const auto bounds = test::json_of("run " + x.command + " --m 256 --count-only")["io_bounds"];
    const auto printed = std::find_if(bounds.begin(), bounds.end(), [](const auto& bound) {
      return bound["proof"] == "machine-checked" && bound["source"] != "input and output";
    });
    ASSERT_NE(printed, bounds.end()) << x.command;
    EXPECT_EQ((*printed)["ios"], proved_value(x.bound, x.sizes, "768")) << x.command;
  }
}

// A run is in several classes, and none of the others may give more than is proved of its own.
TEST(Proofs, ARunPrintsTheBoundOnTimeOfCoqOnEveryUnit) {
  const std::vector<CountedRun> runs{{"matmul --size 4", "product", {1, 4, 4, 4}},
                                     {"triangles --size 100", "squaring", {100, 1}},
                                     {"squaring --size 44", "squaring", {44, 6}},
                                     {"gauss --size 100", "elimination", {100}}};
  int compared = 0;
  for (const Proved& row : proved_values()) {
    const auto run = std::ranges::find_if(runs, [&](const CountedRun& x) {
      return row.is_time && x.bound == row.bound && x.sizes == row.sizes;
    });
    if (run == runs.end()) continue;
    const std::vector<std::string> unit = test::words_of(row.machine);
    const auto json =
        test::json_of("run " + run->command + " --count-only --m " + unit[1] + " --latency " +
                      unit[2] + (unit[3] == "plain" ? "" : " --accumulate"));
    EXPECT_EQ(json[unit[0] == "weak" ? "time_lower_bound" : "tcu_lower_bound"]["direct"]["time"],
              row.value)
        << row.name();
    ++compared;
  }
  EXPECT_EQ(compared, 4 * 16);
}

TEST(Proofs, EachBoundOfARunSaysHowItIsProved) {
  constexpr const char* checked = "machine-checked";
  for (const auto& [command, on_ios, on_time] : std::vector<std::array<std::string, 3>>{
           {"matmul --size 64 --m 16", checked, checked},
           {"apsd --size 48 --m 4", checked, checked},
           {"dft --size 1024 --m 4", checked, checked},
           {"polyeval --size 64 --m 4", checked, "paper"},
           {"strassen --size 64 --m 16", "paper", checked},
           {"strassen --size 16 --m 1", "paper", "paper"},
           {"stencil --size 32 --m 4", "paper", "paper"},
           {"einsum-em --spec ij,jk->ik --size 32 --m 4", "paper", checked},
           {"einsum-em --spec ijk,jr,kr->ir --size 16 --m 4", "paper", "paper"},
           {"einsum --spec ij,jk,kl->il --size 32 --m 4", "paper", "paper"}}) {
    SCOPED_TRACE(command);
    const auto json = test::json_of("run " + command);
    EXPECT_EQ(json["transfer"]["proof"], on_ios);
    EXPECT_EQ(json["io_bounds"][0]["proof"], on_ios);
    EXPECT_EQ(json["weak_bounds"][0]["proof"], on_ios);
    EXPECT_EQ(json["tall_transfer"]["proof"], on_ios);
    for (const char* time : {"time_lower_bound", "tcu_lower_bound"}) {
      EXPECT_EQ(json[time]["transferred"]["proof"], on_ios);
      EXPECT_EQ(json[time]["direct"]["proof"], on_time);
      EXPECT_EQ(json[time]["proof"], json[time]["source"] == "direct count" ? on_time : on_ios);
    }
  }
}

TEST(Proofs, NoOtherBoundPassesForMachineChecked) {
  const auto product = test::json_of("run triangles --size 32 --m 4");
  EXPECT_EQ(product["reductions"][0]["carried"]["proof"], "paper");
  const auto plain = test::json_of("run matmul --size 64 --m 16");
  EXPECT_EQ(plain["unit_bounds"]["proof"], "paper");
  EXPECT_EQ(plain["io_bounds"][1]["source"], "Smith et al.");
  EXPECT_EQ(plain["io_bounds"][1]["proof"], "published");

  const std::array shared{reductions::as_contraction("ij,ji->", 8, {.arrays = "A,A"})};
  EXPECT_EQ(reductions::direct_time_bound(shared, {4, 0}).value().proof, Proof::paper);

  // Its bound at M = 100 is its input and output, but that at M = 3m is the rank argument's.
  const auto roomy = test::json_of("run strassen --size 16 --m 4 --memory 100")["transfer"];
  EXPECT_EQ(roomy["proof"], "machine-checked");
  EXPECT_EQ(roomy["implied_proof"], "paper");

  Catalogue catalogue = builtin_catalogue();
  catalogue.add_bound({.covers = reductions::classes::classical_product,
                       .source = "Mine",
                       .formula = "W",
                       .ios = [](Count w, Count) { return w; }});
  EXPECT_THAT(test::tandem_with("run matmul --size 64 --m 4 --explain", {}, catalogue).out,
              HasSubstr("On paper: lower bound, transfer"));
}

TEST(Proofs, TheListTheCurveAndTheFormulasSayItToo) {
  const auto list = test::json_of("list");
  for (const char* kind : {"bounds", "bounds_on_time"}) {
    ASSERT_FALSE(list[kind].empty());
    for (const auto& bound : list[kind])
      EXPECT_THAT(bound["proof"].get<std::string>(),
                  testing::AnyOf("machine-checked", "paper", "published"));
  }
  EXPECT_THAT(test::tandem_with("list").out,
              HasSubstr("classical matrix product (segment argument); proof: machine-checked"));
  EXPECT_EQ(test::json_of("curve strassen --size 32 --m 4")["curve"][0]["proof"], "paper");
  EXPECT_EQ(test::json_of("formula matmul")["leading"]["ios"]["proof"], "machine-checked");
}

// The twin closes a diagonal block by tiles, so an entry has up to six sums, and not five.
TEST(Proofs, TheClosureTwinHasSixSumsForEachEntry) {
  const std::string sizes = " --size 63 --m 16 --latency 0 --memory 4096 --count-only";
  EXPECT_THAT(
      test::json_of("run closure-twin" + sizes)["tcu_lower_bound"]["formula"].get<std::string>(),
      HasSubstr("C = 23814"));
  EXPECT_THAT(test::json_of("run closure" + sizes)["tcu_lower_bound"]["formula"].get<std::string>(),
              HasSubstr("C = 19845"));
}

}  // namespace
}  // namespace tandem::experiments
