#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

using testing::HasSubstr;

/// The counts are those of matmul's closed forms: the TCU time is 2N³/s − N² + ℓN²/s², and the I/Os
/// are 4N³/s − N².
class ChosenTable : public test::SweepFolder {
 protected:
  std::string csv(const std::string& options) {
    const test::Outcome outcome = report(options);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    said = outcome.err;
    return test::contents_of(out + "/tables/runs.csv");
  }

  std::string said;
};

TEST_F(ChosenTable, HasTheColumnsInTheOrderGivenHoweverTheyAreNamed) {
  sweep("algorithm = 'matmul'\nsize = [16, 8]\nm = [4, 16]\nlatency = 0");
  EXPECT_EQ(csv("--columns size,m,M,I/Os,TCU-time,em.peak_words,bound_proof"),
            "size,m (words),M (words),I/Os,TCU time (steps),em/peak_words,proof\n"
            "8,4,12,960,448,12,machine-checked\n8,16,48,448,192,48,machine-checked\n"
            "16,4,12,7936,3840,12,machine-checked\n16,16,48,3840,1792,48,machine-checked\n");
  EXPECT_THAT(said, testing::Not(HasSubstr("warning")));
  EXPECT_THAT(test::contents_of(out + "/tables/runs.tex"),
              HasSubstr("Runs of matmul with latency=0"));
  csv("--columns size,ios");
  EXPECT_THAT(said, HasSubstr("also differ in m, which no column shows"));
}

TEST_F(ChosenTable, APivotIsInTheOrderOfItsNumbersAndLeavesAMissingRunBlank) {
  sweep(
      "algorithm = 'matmul'\nlatency = 0\n[[grid]]\nsize = 16\nm = [256, 4, 16]\n[[grid]]\nsize = "
      "8\nm = 16");
  EXPECT_EQ(csv("--pivot m --columns size,ios"),
            "size,I/Os (m = 4),I/Os (m = 16),I/Os (m = 256)\n8,,448,\n16,7936,3840,768\n");
  EXPECT_THAT(test::contents_of(out + "/tables/runs.tex"),
              HasSubstr("\\multicolumn{3}{c@{}}{I/Os}"));
}

TEST_F(ChosenTable, RunsOfOtherCostsNeverShareARow) {
  sweep("algorithm = 'matmul'\nsize = 8\nm = [4, 16]\nlatency = [0, 10]");
  EXPECT_EQ(csv("--pivot m --columns size,tcu_time"),
            "size,latency (steps),TCU time (m = 4),TCU time (m = 16)\n8,0,448,192\n8,10,608,232\n");
  EXPECT_THAT(said, HasSubstr("also has the column latency"));
}

TEST_F(ChosenTable, RunsWithAndWithoutDataDo) {
  sweep(
      "algorithm = 'matmul'\nm = 4\n[[grid]]\nsize = 8\ncount-only = [false, true]\n[[grid]]\nsize "
      "= 16\ncount-only = true");
  EXPECT_EQ(csv("--pivot size --columns algorithm,ios"),
            "algorithm,I/Os (size = 8),I/Os (size = 16)\nmatmul,960,7936\n");
  EXPECT_EQ(csv("--pivot size --columns verified"),
            "count-only,verified (size = 8),verified (size = 16)\nno,yes,\nyes,no,no\n");
}

TEST_F(ChosenTable, AnAlgorithmOrOneOfItsOptionsCanGoAcross) {
  sweep("algorithm = ['matmul', 'strassen']\nscheme = ['classical', 'winograd']\nsize = 4\nm = 4");
  EXPECT_EQ(csv("--pivot algorithm --columns size,calls"),
            "size,calls (matmul),calls (strassen scheme=classical),calls (strassen "
            "scheme=winograd)\n4,4,8,7\n");
  EXPECT_EQ(csv("--pivot scheme --columns algorithm,calls"),
            "algorithm,calls (scheme not given),calls (scheme = classical),calls (scheme = "
            "winograd)\nmatmul,4,,\nstrassen,,8,7\n");
}

TEST_F(ChosenTable, APresetStandsOnlyForItsOwnLatency) {
  sweep(
      "algorithm = 'matmul'\nsize = 64\npreset = ['volta', 'ascend']\n[[grid]]\n[[grid]]\nlatency "
      "= 0");
  EXPECT_EQ(csv("--pivot preset --columns tcu_time,lower_bound"),
            "latency (steps),TCU time (ascend),TCU time (volta),lower bound in I/Os (ascend),lower "
            "bound in I/Os (volta)\n"
            "0,28672,28672,18919,18919\n736,40448,40448,18919,18919\n");
}

TEST_F(ChosenTable, SaysWhatItDoesNotShowAndNothingElse) {
  sweep(
      "algorithm = ['matmul', 'strassen']\nscheme = 'winograd'\nsize = [4, 4_000_000]\nm = "
      "4\nthreads = [1, 2]");
  csv("--columns algorithm,ios");
  EXPECT_THAT(said, testing::AllOf(HasSubstr("also differ in threads,"),
                                   HasSubstr("4 of 8 points failed")));
  EXPECT_THAT(test::contents_of(out + "/tables/runs.md"), HasSubstr("4 of 8 points failed"));
  csv("--columns ios --pivot threads");
  EXPECT_THAT(said,
              testing::AllOf(HasSubstr("the column algorithm"), testing::Not(HasSubstr("differ"))));
}

TEST_F(ChosenTable, MarksABoundThatIsWeakSinceItsCertificateWasSkipped) {
  catalogue.add(test::matmul_variant("mine", [](const Request&, test::ProductPlan&) {}));
  sweep("algorithm = 'mine'\nsize = [16, 1024]\ncount-only = true");
  // The input and the output alone are 3N² words.
  EXPECT_EQ(csv("--columns size,lower_bound"), "size,lower bound (I/Os)\n16,768\n1024,3145728\n");
  EXPECT_THAT(said, HasSubstr("1 of the runs skipped their certificate"));
  EXPECT_THAT(test::contents_of(out + "/tables/runs.tex"),
              testing::AllOf(HasSubstr("768 \\\\"), HasSubstr("3,145,728{*}")));
  csv("--columns size,ios");
  EXPECT_THAT(said, testing::Not(HasSubstr("certificate")));
}

TEST_F(ChosenTable, ANameInItsHeadStaysText) {
  folder.file("*a|b.txt", "1 2\n");
  sweep("algorithm = 'closure'\nfiles = ['*a|b.txt']");
  csv("--pivot files");
  EXPECT_THAT(test::contents_of(out + "/tables/runs.md"), HasSubstr(R"(I/Os (\*a\|b.txt))"));
}

TEST_F(ChosenTable, AWrongNameIsRefusedBeforeAnythingIsWritten) {
  sweep("algorithm = 'matmul'\nsize = 8");
  test::expect_refusal(report("--columns size,tcu_tim"), "did you mean 'tcu_time'");
  test::expect_refusal(report("--columns size,,ios"), "empty name");
  test::expect_refusal(report("--columns io_bounds/-1/ios"), "have no 'io_bounds/-1/ios'");
  test::expect_refusal(report("--pivot ios"), "'ios' is no option");
  test::expect_refusal(report("--pivot m --columns size"), "needs a cost");
  EXPECT_FALSE(std::filesystem::exists(out + "/tables"));
}

}  // namespace
}  // namespace tandem::experiments
