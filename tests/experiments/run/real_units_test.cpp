// --precision, --via ozaki, --accumulate and --units.
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/reductions/models/ozaki.hpp>
#include <tandem/tcu/conformance.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/sweeps.hpp"

#include <bit>
#include <cmath>

namespace tandem::experiments {
namespace {

using test::json_of;
using test::tandem_with;
using testing::HasSubstr;
using RealUnits = test::SweepFolder;

TEST_F(RealUnits, GiveWhatWasMeasuredOnTheHardware) {
  const std::filesystem::path data = TANDEM_TEST_DATA "/vectors";
  if (!exists(data)) GTEST_SKIP() << "no " << data;
  std::istringstream sets(test::contents_of(data / "expected.tsv"));
  int cases = 0;
  for (std::string line; std::getline(sets, line);) {
    const std::filesystem::path file = line.substr(0, line.find('\t'));
    std::ifstream rows(data / file);
    for (std::getline(rows, line); std::getline(rows, line); ++cases) {
      std::vector<float> words;
      for (const std::string& hex : test::words_of(line))
        words.push_back(
            std::bit_cast<float>(static_cast<std::uint32_t>(std::stoul(hex, nullptr, 16))));
      const tcu::Index terms = std::ssize(words) / 2 - 1;
      tcu::Precision unit = tcu::precision_named(file.stem().string()).value();
      unit.accumulates = true;
      tcu::NarrowArithmetic(unit).multiply({tcu::WordType::float32,
                                            1,
                                            terms,
                                            1,
                                            {words.data(), {0, 1}},
                                            {&words[terms], {1, 0}},
                                            {&words[2 * terms], {}},
                                            true});
      ASSERT_EQ(words[2 * terms], words.back()) << file << ": " << line;
    }
  }
  EXPECT_GE(cases, 5000);
}

TEST_F(RealUnits, BlocksChainInsideACallAndTheCpuAddsBetweenCalls) {
  const std::vector files{folder.file("a", "1 0 0 0 0.000244140625\n"),
                          folder.file("b", "1\n0\n0\n0\n0.000244140625\n")};
  const auto answer = [&](const std::string& options) {
    EXPECT_EQ(json_of("run matmul --precision v100-fp16 --output " + folder.path("c") + options,
                      files)["verified"],
              true);
    return std::stod(test::words_of(test::contents_of(folder.path("c"))).back());
  };
  EXPECT_EQ(answer(""), 1);
  EXPECT_EQ(answer(" --m 16"), 1 + 0x1p-24);
  EXPECT_EQ(answer(" --m 16 --accumulate"), 1);
  EXPECT_EQ(answer(" --machines em --policy lru"), 1);
}

TEST_F(RealUnits, EveryAlgorithmRunsOnANarrowUnit) {
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    const auto record =
        json_of("run " + algorithm.name + " --size 20 --m 16 --precision a100-fp16");
    EXPECT_EQ(record["verified"], true) << algorithm.name;
    EXPECT_LT(record["error"], 0.01) << algorithm.name;
  }
}

TEST_F(RealUnits, TheErrorFollowsTheFormatAndNoCountDoes) {
  const auto full = json_of("run matmul --size 64");
  EXPECT_FALSE(full.contains("error"));
  for (const auto& [name, bits] : {std::pair{"a100-fp16", 11}, {"h100-bf16", 8}, {"ada-e4m3", 4}}) {
    const auto record = json_of("run matmul --size 64 --precision " + std::string(name));
    EXPECT_THAT(std::ldexp(record["error"].get<double>(), bits),
                testing::AllOf(testing::Gt(0.3), testing::Lt(1)));
    EXPECT_LT(record["error"], record["error_bound"]);
    EXPECT_EQ(record["tcu"]["time"], full["tcu"]["time"]);
    EXPECT_EQ(record["em"]["ios"], full["em"]["ios"]);
  }
  test::expect_refusal(tandem_with("run matmul --precision a100-fp16", {folder.file("a", "1e5\n")}),
                       "100000 overflows the inputs of a100-fp16", 1);
  test::expect_refusal(tandem_with("run matmul --size 4 --precision int8"), "--via ozaki");
  test::expect_refusal(tandem_with("run matmul --size 4 --precision v100-bf16"), "v100-fp16");
  EXPECT_EQ(json_of("run matmul --precision a100-fp16",
                    {folder.file("a", "1.0001 -1\n"), folder.file("b", "1\n1\n")})["verified"],
            nullptr);
}

TEST_F(RealUnits, AnExactAlgorithmSaysWhenItIsSpoilt) {
  for (const auto& [command, right, wrong] :
       {std::tuple{"apsd --graph path --precision h100-e4m3", 34, 35},
        {"intmul --digit-bits 16 --precision a100-fp16", 11, 12},
        {"intmul --digit-bits 11 --precision a100-fp16", 44, 400}}) {
    EXPECT_EQ(json_of("run " + std::string(command) + " --size " + std::to_string(right))["error"],
              0);
    const test::Outcome outcome =
        tandem_with("run " + std::string(command) + " --size " + std::to_string(wrong));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("has spoilt it"));
  }
  for (const auto& [name, bits] : {std::pair{"a100-fp16", 10}, {"h100-e5m2", 3}, {"int8", 7}}) {
    for (const std::string algorithm : {"intmul", "karatsuba"}) {
      const auto record =
          json_of("run " + algorithm + " --size 9000 --machines tcu --precision " + name);
      EXPECT_EQ(record["input"]["digit_bits"], bits);
      EXPECT_EQ(record["verified"], true);
    }
  }
  EXPECT_EQ(json_of("run polyeval --size 40 --modulus 4294967291 --precision ada-e4m3")["error"],
            0);
}

TEST_F(RealUnits, OzakiGivesFullWordsToEveryAlgorithmAtItsPrice) {
  for (const auto& [via, calls] : {std::pair<std::string, int>{"ozaki", 45}, {"ozaki-crt", 16}}) {
    for (const Algorithm& algorithm : catalogue.algorithms())
      EXPECT_EQ(
          json_of("run " + algorithm.name +
                  " --size 9 --m 16 --machines tcu --precision int8 --via " + via)["verified"],
          true)
          << algorithm.name;
    const auto record = json_of("run matmul --size 32 --via " + via);
    EXPECT_EQ(record["tcu"]["calls"], 4 * calls);
    EXPECT_EQ(record["em"]["ios"],
              json_of("run matmul --size 32 --count-only --via " + via)["em"]["ios"]);
  }
}

TEST_F(RealUnits, OzakiIsExactOnSmallWholeNumbers) {
  using reductions::Ozaki;
  for (const auto& [scheme, parts] :
       {std::pair{Ozaki::Scheme::slices, 9}, {Ozaki::Scheme::residues, 16}}) {
    tcu::TcuMachine machine({9, 0});
    Ozaki on_int8(machine, scheme, parts);
    EXPECT_THAT(tcu::find_faults(on_int8), testing::IsEmpty());
  }
}

TEST_F(RealUnits, OzakiTakesMorePartsOnlyForEntriesThatNoScalingBringsTogether) {
  const auto matrix = [&](int stream, const std::function<double(int, int)>& exponent) {
    std::ostringstream text;
    text.precision(17);
    for (int k = 0; k < 144; ++k)
      text << RandomEntries(1, stream).word<double>(k, 0) * std::exp2(exponent(k / 12, k % 12))
           << (k % 12 == 11 ? '\n' : ' ');
    return folder.file(std::to_string(stream), text.str());
  };
  const std::vector lines{matrix(1, [](int i, int k) { return 30 * i - 40 * k; }),
                          matrix(2, [](int k, int j) { return 40 * k - 25 * j; })};
  const auto scattered = [](int i, int j) { return 90 * RandomEntries(2, 0).fraction(i, j); };
  const std::vector spread{matrix(3, scattered), matrix(4, scattered)};
  for (const auto& [via, option, usual] :
       {std::tuple<std::string, std::string, int>{"ozaki", "slices", 9},
        {"ozaki-crt", "moduli", 16}}) {
    EXPECT_EQ(json_of("run matmul --via " + via, lines)["settings"][option], usual);
    const auto record = json_of("run matmul --via " + via, spread);
    EXPECT_EQ(record["verified"], true);
    EXPECT_GT(record["settings"][option], usual);
    const test::Outcome fixed = tandem_with(
        ("run matmul --via " + via).append(" --" + option).append(" " + std::to_string(usual)),
        spread);
    EXPECT_EQ(fixed.status, 1);
    EXPECT_THAT(fixed.err, HasSubstr("try --" + option));
  }
}

TEST_F(RealUnits, ParallelAndAccumulatingUnitsCountAsByHand) {
  for (const std::string command : {"run matmul --size 64", "run matmul --size 64 --count-only"}) {
    EXPECT_FALSE(json_of(command)["tcu"].contains("parallel_time"));
    const auto four = json_of(command + " --units 4");
    EXPECT_EQ(four["tcu"]["parallel_time"], 16 * 356 + 12 * 256);
    EXPECT_EQ(four["tcu"]["time"], 30'272);
    EXPECT_EQ(four["transfer"]["implied_parallel_time"], 1183);
    EXPECT_EQ(json_of(command + " --units 8")["tcu"]["parallel_time"], 7232);
    EXPECT_EQ(json_of(command + " --units 3")["weak"]["parallel_time"], 16 * 2 * 356 + 12 * 342);
    EXPECT_EQ(json_of(command + " --accumulate")["tcu"]["time"], 17'984);
  }
  // The carries of 6 digits are a store and a chain of 5 steps. Then each is cut down on its own.
  const auto carries =
      json_of("run intmul --size 30 --digit-bits 10 --units 6")["tcu"]["phases"][1];
  EXPECT_EQ(carries["serial_time"], 6);
  EXPECT_EQ(carries["parallel_time"], 7);
  test::expect_refusal(tandem_with("run matmul --size 4 --units 0"), "--units");
}

TEST_F(RealUnits, EveryAlgorithmKeepsItsChecksAndItsCountsWithoutData) {
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    const std::string command =
        "run " + algorithm.name + " --size 37 --m 16 --latency 0 --accumulate --units ";
    const auto one = json_of(command + "1");
    const auto five = json_of(command + "5");
    for (const char* const machine : {"tcu", "weak"}) {
      EXPECT_EQ(one[machine]["parallel_time"], one[machine]["time"]) << algorithm.name;
      if (algorithm.oblivious)
        EXPECT_EQ(json_of(command + "5 --count-only")[machine]["phases"], five[machine]["phases"])
            << algorithm.name;
    }
  }
}

TEST_F(RealUnits, ASweepSaysWhereScalingStopsAndWhatPrecisionCosts) {
  EXPECT_EQ(sweep(R"(machines = 'tcu'
                     [[grid]]
                     algorithm = ['matmul', 'closure']
                     size = 1024
                     latency = 1000
                     count-only = true
                     units = [1, 8, 64, 4096]
                     [[grid]]
                     algorithm = 'matmul'
                     size = [16, 32]
                     precision = ['full', 'a100-fp16']
                     via = [[], 'ozaki-crt'])")
                .status,
            0);
  report();
  EXPECT_EQ(table("scaling").at(0).at("mostly spent on"), "CPU steps that depend on each other");
  EXPECT_EQ(table("scaling").at(1).at("mostly spent on"), "the latency of each call");
  EXPECT_EQ(table("scaling").at(1).at("half efficient up to P"), "8");
  EXPECT_EQ(table("precision").size(), 4U);
  EXPECT_EQ(table("ozaki").at(0).at("calls (times)"), "16.0");
}

TEST_F(RealUnits, NeverCallARightAnswerWrong) {
  const std::string small = folder.file("small.csv", "4.7,0.1\n-0.4,3.8\n");
  for (const std::string& run :
       std::vector<std::string>{"matmul-em --size 32 --policy clock", "inverse --m 1 " + small}) {
    const auto record = json_of("run " + run + " --precision a100-fp16");
    EXPECT_EQ(record["verified"], true) << run;
    EXPECT_LE(record["error"], record["error_bound"]) << run;
  }
  for (int seed = 0; seed < 40; ++seed) {
    EXPECT_EQ(json_of("run inverse --size 2 --m 1 --machines tcu --precision a100-tf32-rz --seed " +
                      std::to_string(seed))["verified"],
              true);
  }
}

TEST_F(RealUnits, RefuseWhatCannotWork) {
  for (const std::string scheme : {"ozaki", "ozaki-crt"}) {
    test::expect_refusal(tandem_with("run matmul --size 4 --precision h100-e4m3 --via " + scheme),
                         "h100-e4m3 would round");
    EXPECT_EQ(json_of("run matmul --size 4 --precision a100-bf16 --via " + scheme)["error"], 0);
  }
  for (const std::string options : {"", " --accumulate", " --machines em"}) {
    test::expect_refusal(tandem_with("run matmul --precision a100-bf16" + options,
                                     {folder.file("large.csv", "1e20\n")}),
                         "overflows the fp32 sums of a100-bf16", 1);
  }
}

}  // namespace
}  // namespace tandem::experiments
