// Runs with B > 1 under the policy theorem.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

/// B times the transfers at B = 16, over those of the same run at B = 1.
double quotient_of(const std::string& job, int memory) {
  const auto ios = [&](int block) -> double {
    return test::json_of(fmt::format("run {} --count-only --machines em --memory {} --block {}",
                                     job, memory, block))["em"]["ios"];
  };
  return 16 * ios(16) / ios(1);
}

TEST(RunsWithBlocks, TheTwinsSaveNearlyAFactorOfB) {
  for (const int memory : {784, 4096, 30'000}) {
    for (const auto& [job, most] : {std::pair{"matmul-twin --size 512", 1.25},
                                    {"gauss-twin --size 512", 1.25},
                                    {"closure-twin --size 512", 1.25},
                                    {"dft-twin --size 65536", 2.5},
                                    {"intmul-twin --size 65536", 2.5},
                                    {"polyeval-twin --size 1024", 2.5}})
      EXPECT_LE(quotient_of(job, memory), most) << job << " at M = " << memory;
  }
}

TEST(RunsWithBlocks, TheProductsAreNearTheirBound) {
  for (const std::string job : {"matmul-twin --size 512", "matmul-em --size 256"}) {
    const nlohmann::json record =
        test::json_of("run " + job + " --memory 4096 --block 16 --count-only");
    EXPECT_LE(record["em"]["ios"], 1.6 * record["transfer"]["lower_bound"].get<double>()) << job;
  }
}

TEST(RunsWithBlocks, TheDefaultMemoryHasTheSpareBlockAndTheCheckIsFiveTimesTheTime) {
  const std::string run = "run matmul --size 64 --block 16";
  const nlohmann::json em = test::json_of(run)["em"];
  EXPECT_EQ(em["memory"], 768 + 16);
  EXPECT_EQ(em["reads"], 45'056 / 16);
  EXPECT_EQ(em["writes"], 16'384 / 16);
  EXPECT_THAT(test::tandem_with(run).out, testing::HasSubstr("I/Os 3,840 ≤ 5 × weak time"));
  EXPECT_EQ(test::json_of(run + " --policy lru")["em"]["memory"], 768);

  reductions::Transfer transfer;
  transfer.block = 16;
  transfer.is_simulated = true;
  transfer.weak_time = 10;
  for (const int ios : {50, 51}) {
    transfer.ios = ios;
    EXPECT_EQ(transfer.holds(), ios == 50);
  }
}

TEST(RunsWithBlocks, OneThatTheHostCannotHoldIsRefused) {
  test::expect_refusal(test::tandem_with("run matmul --size 8 --block 4000000000000"),
                       "a smaller --block");
}

TEST(RunsWithBlocks, DirectChangesNoCountAndSaysWhereItHasNoEffect) {
  const test::Folder folder;
  const std::string run = "run gauss-twin --size 24 --m 16 --block 4 --machines em";
  const nlohmann::json in_ram = test::json_of(run);
  for (const std::string& place : {folder.path(""), std::string("/dev/shm")}) {
    if (!std::filesystem::is_directory(place)) continue;
    const nlohmann::json record = test::json_of(run + " --direct", {"--disk", place});
    EXPECT_EQ(record["verified"], true);
    EXPECT_EQ(record["em"]["ios"], in_ram["em"]["ios"]);
    EXPECT_NE(record["em"]["disk"]["direct"],
              record.dump().find("--direct has no effect") != std::string::npos);
  }
}

}  // namespace
}  // namespace tandem::experiments
