#include <tandem/experiments/report/generated_files.hpp>

#include "fixtures/sweeps.hpp"

#include <cstdlib>

namespace tandem::experiments {
namespace {

using testing::HasSubstr;
using testing::Not;

class Reports : public test::SweepFolder {
 protected:
  void TearDown() override { setenv("PATH", path_.c_str(), 1); }

  [[nodiscard]] std::string file(const std::string& name) const {
    return test::contents_of(out + "/" + name);
  }

  static constexpr const char* products = R"(algorithm = ["strassen", "matmul"]
size = [64, 1024, 2048, 4096, 8192]
m = 16
latency = [0, 1000]
count-only = true)";

 private:
  std::string path_ = std::getenv("PATH");
};

TEST_F(Reports, TheHeadlineHasTheCountsOfTheWorkedExample) {
  sweep("algorithm = 'matmul'\nsize = [32, 64]");
  EXPECT_EQ(report().out, out + "/report.html\n");
  const auto row = table("headline").at(0);
  EXPECT_EQ(row.at("TCU time (steps)"), "30272");
  EXPECT_EQ(row.at("weak time (steps)"), "35072");
  EXPECT_EQ(row.at("I/Os"), "61440");
  EXPECT_EQ(row.at("lower bound (I/Os)"), "18919");
  // 16 calls of 64 rows, with ℓ = 100.
  EXPECT_EQ(table("breakdown").at(0).at("streaming (%)"), "54.1");
  EXPECT_EQ(table("breakdown").at(0).at("latency (%)"), "5.3");
  EXPECT_THAT(file("plots/time-matmul-by-size.dat"), HasSubstr("\n64 30272 17984\n"));
  for (const char* name : {"report.html", "tables/headline.md", "tables/headline.tex"})
    EXPECT_THAT(file(name), HasSubstr("30,272")) << name;
}

// After L levels Strassen's time is m(7·7^L − 6·4^L) + ℓ·7^L, and by strips it is
// m(2·8^L − 4^L) + ℓ·4^L. At ℓ = 0 the first is less from L = 10 on, so from N = 2^10·√m.
TEST_F(Reports, TheCrossoverIsWhereTheClosedFormsCross) {
  sweep(products);
  report();
  const auto crossovers = table("crossovers");
  ASSERT_EQ(crossovers.size(), 4U);
  EXPECT_EQ(crossovers[0].at("algorithm"), "strassen");
  EXPECT_EQ(crossovers[0].at("against"), "matmul");
  EXPECT_EQ(crossovers[0].at("wins on the TCU (from size)"), "4096");
  EXPECT_EQ(crossovers[1].at("wins on the TCU (from size)"), "none");
  EXPECT_EQ(crossovers[2].at("algorithm"), "matmul");
  EXPECT_EQ(crossovers[2].at("wins on the TCU (up to size)"), "2048");
  EXPECT_EQ(crossovers[3].at("wins on the TCU (from size)"), "64");
}

TEST_F(Reports, OpenWithTheSandwichAndFoldTheTablesAway) {
  sweep(std::string(products) + "\n[[grid]]\n[[grid]]\nalgorithm = 'matmul-em'\nsize = 8192");
  report();
  const std::string page = file("report.html");
  EXPECT_LT(page.find("plots/sandwich.svg"), page.find("<h3>Theorem 1</h3>"));
  EXPECT_LT(page.find("plots/theorem-12.svg"), page.find("<details>"));
  EXPECT_LT(page.find("<details>"), page.find("<table>"));
  const auto headline = table("headline");
  EXPECT_THAT(
      file("plots/sandwich.dat"),
      HasSubstr("\n0 " + headline[1].at("lower bound (I/Os)") + " " + headline[1].at("I/Os") + " " +
                headline[0].at("lower bound (I/Os)") + " " + headline[0].at("I/Os") + " " +
                std::to_string(4 * std::stoll(headline[0].at("weak time (steps)")))));
}

TEST_F(Reports, PoliciesAreColumnsAndShareOneSeriesOfTimes) {
  sweep(
      "algorithm = ['matmul', 'strassen']\nsize = [4, 8, 16]\nm = 4\npolicy = ['theorem', 'lru', "
      "'opt']");
  report();
  ASSERT_EQ(table("policies").size(), 6U);
  EXPECT_EQ(table("policies")[0].at("I/Os (theorem)"), "112");
  EXPECT_EQ(table("policies")[0].at("I/Os (lru)"), "96");
  ASSERT_EQ(table("crossovers").size(), 2U);
  EXPECT_EQ(table("crossovers")[1].at("under opt (from size)"), "4");
  for (const char* name : {"time-matmul-by-size", "crossover-strassen-against-matmul"})
    EXPECT_THAT(file("plots/" + std::string(name) + ".dat"),
                testing::AllOf(HasSubstr("series 0"), Not(HasSubstr("series 1"))));
}

TEST_F(Reports, EveryLinkLeadsToAFileAndEveryPictureIsInside) {
  sweep(std::string(products) +
        "\n[[grid]]\n[[grid]]\nsize = 16\ncount-only = false\npolicy = 'lru'\nmemory = [48, 96, "
        "192]");
  EXPECT_EQ(report().err, "");
  const std::string page = file("report.html");
  std::set<std::string> links;
  for (std::size_t at = 0; (at = page.find("href=\"", at)) != std::string::npos;) {
    at += 6;
    if (page[at] != '#') links.insert(page.substr(at, page.find('"', at) - at));
  }
  for (const std::string& link : links) EXPECT_NE(file(link), "") << link;
  EXPECT_THAT(links, testing::IsSupersetOf({"plots/ios-matmul-by-memory.pdf", "plots/breakdown.svg",
                                            "plots/crossover-strassen-against-matmul.gp",
                                            "tables/runs.tex"}));
  for (std::size_t at = 0; (at = page.find(" src=\"", at)) != std::string::npos; ++at)
    EXPECT_EQ(page.substr(at + 6, 5), "data:");
  EXPECT_THAT(page, Not(HasSubstr("<script")));
}

TEST_F(Reports, AFilesNameStaysText) {
  const std::string name = "=<b>`touch ran`\"\\input{x}_^%s@m&'|*.txt";
  folder.file(name, "1 2\n");
  folder.file("plain.txt", "1 2\n2 3\n");
  EXPECT_EQ(
      sweep("algorithm = 'closure'\nm = [4, 9, 16]\nfiles = ['plain.txt', '''" + name + "''']")
          .status,
      0);
  EXPECT_EQ(report().status, 0);
  EXPECT_FALSE(std::filesystem::exists(out + "/plots/ran"));
  EXPECT_THAT(file("plots/time-closure-by-m.svg"),
              HasSubstr("=&lt;b>`touch ran`\"\\input{x}_^%s@m&amp;'|*.txt"));
  EXPECT_THAT(file("report.html"),
              testing::AllOf(Not(HasSubstr("<b>")), HasSubstr("=&lt;b&gt;`touch")));
  EXPECT_THAT(file("tables/runs.csv"), HasSubstr(",\"'=<b>`touch ran`\"\"\\input"));
  EXPECT_THAT(file("tables/runs.md"),
              HasSubstr(R"(=\<b\>\`touch ran\`"\\input{x}\_^%s\@m\&'\|\*.txt)"));
  EXPECT_THAT(file("tables/runs.tex"),
              HasSubstr(R"(\textbackslash{}input\{x\}\_\textasciicircum{}\%s@m\&)"));
}

TEST_F(Reports, WithoutGnuplotTheTablesAreWrittenAndThePackageIsNamed) {
  sweep(products);
  report();
  setenv("PATH", folder.path("").c_str(), 1);
  const test::Outcome outcome = report();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("gnuplot-nox"));
  EXPECT_THAT(file("report.html"), HasSubstr("gnuplot-nox"));
  EXPECT_EQ(table("runs").size(), 20U);
  EXPECT_NE(file("plots/breakdown.gp"), "");
  EXPECT_EQ(file("plots/breakdown.svg"), "") << "a picture of older rows must not stay";

  std::filesystem::permissions(folder.file("gnuplot", "#!/bin/sh\necho no cairo >&2; exit 1\n"),
                               std::filesystem::perms::owner_all);
  EXPECT_THAT(report().err, HasSubstr("gnuplot failed: no cairo"));
  folder.file("gnuplot", "#!/bin/sh\n");
  EXPECT_EQ(report().status, 3) << "it wrote no picture";
}

TEST_F(Reports, AnEditedFileIsKeptAndAnOutdatedOneGoes) {
  sweep(products);
  report();
  const std::string page = file("report.html");
  folder.file("out/plots/breakdown.gp", "my style");
  EXPECT_THAT(report().err, HasSubstr("breakdown.gp.~1~"));
  EXPECT_EQ(file("plots/breakdown.gp.~1~"), "my style");
  EXPECT_TRUE(file("report.html") == page);

  std::filesystem::remove(out + "/results.jsonl");
  sweep("algorithm = 'dft'\nsize = 4");
  EXPECT_EQ(report().err, "");
  EXPECT_EQ(file("tables/crossovers.csv"), "");
  EXPECT_EQ(file("plots/time-matmul-by-size.pdf"), "");
}

TEST_F(Reports, TheFilesOfAnUnfinishedReportAreNotTakenForEdits) {
  for (const char* text : {"first", "second"}) {
    detail::GeneratedFiles files(folder.path(""), "set",
                                 [](std::string_view note) { ADD_FAILURE() << note; });
    files.write("table", text);
    files.expect("picture");
    folder.file("picture", text);
  }
  EXPECT_EQ(test::contents_of(folder.path("table")), "second");
}

TEST_F(Reports, FoldersMergeIntoTheFirstUnlessTheirCountsDisagree) {
  const std::string first = out;
  sweep("algorithm = 'matmul'\nsize = [32, 64]");
  const std::string second = out = folder.path("second");
  sweep("algorithm = 'matmul'\nsize = [64, 96]");
  EXPECT_EQ(test::tandem_with("report", {first, second}).status, 0);
  EXPECT_EQ(file("report.html"), "");

  std::string text = file("results.jsonl");
  folder.file("second/results.jsonl", text.replace(text.find("17984"), 5, "17985"));
  test::expect_refusal(test::tandem_with("report", {first, second}), "has other counts");
  out = first;
  EXPECT_EQ(table("runs").size(), 3U);
  test::expect_refusal(test::tandem_with("report", {folder.path("")}), "no results");
  test::expect_refusal(test::tandem_with("report", {folder.path("lost")}), "cannot read");
}

TEST_F(Reports, EveryPolicyHasItsOwnColumnsOfCrossovers) {
  sweep("algorithm = ['matmul', 'strassen']\nsize = [8, 16]\nm = 4\npolicy = ['fifo', 'clock']");
  ASSERT_EQ(report().status, 0);
  const auto row = table("crossovers").at(0);
  EXPECT_EQ(row.at("algorithm"), "strassen");
  EXPECT_EQ(row.at("under fifo (from size)"), "none");
  EXPECT_EQ(row.at("under clock (from size)"), "none");
  EXPECT_EQ(row.at("under lru (from size)"), "");
}

TEST_F(Reports, TilingIsJudgedAtEqualMemory) {
  const std::string attention = "algorithm = ['attention', 'attention-em']\nsize = 16\nm = 16\n";
  sweep(attention + "policy = 'lru'\nmemory = [48, 100000]");
  report();
  EXPECT_THAT(file("report.html"), HasSubstr("tiling for the memory gains nothing here"));

  std::filesystem::remove_all(out);
  sweep(attention + "memory = 100000");
  report();
  // The products make 9,760 I/Os, and the native moves each of the 4·16² words once.
  EXPECT_THAT(file("report.html"), HasSubstr("divides the I/Os by up to 9.5, in attention-em"));
}

TEST_F(Reports, ARunThatFailedHasNoPrice) {
  sweep("algorithm = 'matmul'\nsize = 8\nm = 16\nvia = [[], 'ozaki']\nslices = [1, 9]");
  report();
  EXPECT_THAT(table("failures").at(0).at("point"), HasSubstr("slices=1"));
  ASSERT_EQ(table("ozaki").size(), 1U);
  EXPECT_THAT(table("ozaki").at(0).at("run"), HasSubstr("slices=9"));
}

TEST_F(Reports, NameTheStoredBoundsThatAreTooHighUntilANewerRowReplacesThem) {
  sweep("algorithm = ['polyeval', 'matmul']\nsize = 8");
  const std::string today = file("results.jsonl");
  std::string released;
  for (nlohmann::json row : rows()) {
    row.erase("host_words");
    released += row.dump() + '\n';
  }
  folder.file("out/results.jsonl", released);
  report();
  EXPECT_THAT(file("report.html"), HasSubstr("1 of the rows evaluate polynomials"));
  folder.file("out/results.jsonl", released + today);
  report();
  EXPECT_THAT(file("report.html"), Not(HasSubstr("evaluate polynomials")));
}

}  // namespace
}  // namespace tandem::experiments
