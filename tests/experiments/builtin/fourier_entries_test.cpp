#include <tandem/experiments/run/run.hpp>

#include <gtest/gtest.h>

namespace tandem::experiments {
namespace {

TEST(Catalogue, TheUnbatchedDftIsRightAndMakesACallForEachSubproblem) {
  Request asked{.algorithm = "dft", .parameters = {16, 0}, .options = {{"unbatched", ""}}};
  for (const tcu::Index size : {1, 17, 60, 68, 1000, 1024}) {
    asked.size = size;
    EXPECT_EQ(run(builtin_catalogue(), asked).verified, true) << size;
  }
  // 1 + 4 + 16 subproblems above m, and 64 of m entries with two calls each.
  EXPECT_EQ(run(builtin_catalogue(), asked).on_tcu->total.calls, 149);
  asked.options.insert({{"inverse", ""}, {"batch", "3"}});
  EXPECT_EQ(run(builtin_catalogue(), asked).verified, true);
}

}  // namespace
}  // namespace tandem::experiments
