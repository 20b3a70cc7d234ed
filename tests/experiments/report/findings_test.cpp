#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

using testing::AllOf, testing::HasSubstr, testing::Not;

class Findings : public test::SweepFolder {
 protected:
  /// The part of the page from `start` to the next `end`.
  [[nodiscard]] std::string part(const std::string& start, const std::string& end) const {
    const std::string page = test::contents_of(out + "/report.html");
    const std::size_t at = std::min(page.find(start), page.size());
    return page.substr(at, page.find(end, at) - at);
  }
  [[nodiscard]] std::string card(const std::string& title) const {
    return part("<h3>" + title + "</h3>", "</article>");
  }
};

TEST_F(Findings, ComeFirstAndGiveEachCardOneVerdict) {
  sweep(R"(count-only = true
latency = 0
[[grid]]
algorithm = "karatsuba"
size = 1_073_741_824
m = [4, 16, 64, 256, 1024, 4096, 16_384, 65_536, 262_144, 1_048_576]
[[grid]]
algorithm = "dft"
unbatched = [false, true]
size = [4096, 16_384, 65_536, 262_144, 1_048_576, 4_194_304, 16_777_216, 67_108_864, 268_435_456])");
  report();
  const std::string head = part("<h1>", "<h2>");
  EXPECT_THAT(head, HasSubstr("<li>Of the bounds on time, 1 fails as stated and holds only as "
                              "corrected: Theorem 10 (karatsuba).</li>\n"
                              "<li>The bound of Theorem 7 holds as stated along size; the variant "
                              "dft unbatched misses the "
                              "bound of Theorem 7.</li>"));
  EXPECT_THAT(head, AllOf(HasSubstr("(28 in all)"), HasSubstr("28 were counted without data"),
                          Not(HasSubstr("<img"))));
  EXPECT_THAT(
      card("Theorem 10 fails as stated"),
      AllOf(HasSubstr("Stated</dt><dd>O((d/√m)<sup>"), HasSubstr("Corrected</dt><dd>O((d/m)<sup>"),
            HasSubstr("takes whole calls"), HasSubstr("as m to the power 0.2")));
  EXPECT_THAT(card("Theorem 7 holds along size"),
              AllOf(HasSubstr("In 9 runs of dft,"), Not(HasSubstr("unbatched"))));
  // At ℓ = 0 the time would not show what fails.
  EXPECT_THAT(
      card("The variant dft unbatched misses the bound of Theorem 7"),
      AllOf(HasSubstr("a call for each subproblem"), HasSubstr("dft unbatched: calls against")));
}

TEST_F(Findings, ABoundThatIsKnownToFailIsNotSaidToHold) {
  sweep(
      "algorithm = 'karatsuba'\nsize = 65536\nm = 16\nlatency = [1, 10, 100, 1000, "
      "10000]\ncount-only = true");
  report();
  EXPECT_THAT(part("<li>", "</li>"),
              AllOf(HasSubstr("is known to fail for Theorem 10"), Not(HasSubstr("holds"))));
  EXPECT_THAT(card("Theorem 10 is known to fail for karatsuba, though not in these runs"),
              HasSubstr("takes whole calls"));
}

TEST_F(Findings, AClaimWithoutASourceGoesByItsAlgorithm) {
  catalogue.add(test::matmul_variant("mine", [](const Request&, test::ProductPlan& plan) {
    plan.claims.time_bounds.front().source = "";
  }));
  sweep("algorithm = 'mine'\nsize = [64, 128, 256, 512, 1024]\nm = 4\ncount-only = true");
  EXPECT_EQ(report().status, 0);
  EXPECT_THAT(card("The bound of mine holds along size"), HasSubstr("plots/mine.svg"));
}

TEST_F(Findings, SayWhatWasNotJudgedAndPutAFailureFirst) {
  sweep("algorithm = 'matmul'\nmachines = 'tcu'\nsize = [8, 4_000_000]");
  report();
  EXPECT_THAT(part("<li>", "</li>"), HasSubstr("and 1 failed."));
  EXPECT_THAT(part("<h1>", "<h2>"),
              AllOf(HasSubstr("No bound on time is judged"),
                    HasSubstr("No run tests the transfer theorem"), Not(HasSubstr("holds"))));
}

}  // namespace
}  // namespace tandem::experiments
