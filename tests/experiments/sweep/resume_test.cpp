// Whatever stops a sweep, no row is lost or doubled.
#include "fixtures/sweeps.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace tandem::experiments {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The algorithm `gated` notes each size that it starts, and at size 3 waits for a file "open".
class SweepResume : public test::SweepFolder {
 protected:
  SweepResume() {
    folder.file("spec.toml", "algorithm = 'gated'\nsize = [1, 2, 3, 4]\nm = 4");
    add_variant("gated", [this](tcu::Index size) {
      std::ofstream(folder.path("started"), std::ios::app) << size;
      if (size == 3) await([&] { return std::filesystem::exists(folder.path("open")); });
    });
  }

  static void await(const std::function<bool()>& condition) {
    for (int tries = 0; !condition(); ++tries) {
      if (tries == 60'000) throw std::runtime_error("it never happened");
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  [[nodiscard]] std::string started() const { return test::contents_of(folder.path("started")); }

  /// Starts the sweep in a process of its own, whose messages go to the file `log`.
  pid_t start(
      const std::string& log, const std::function<void()>& prepare = [] {}) {
    const pid_t process = fork();
    if (process != 0) return process;
    std::signal(SIGINT, SIG_DFL);
    prepare();
    std::ofstream err(folder.path(log));
    _exit(command_line(catalogue, {"sweep", folder.path("spec.toml"), "--out", out, "--jobs", "1"},
                       {err, err}));
  }

  static int status_of(pid_t process) {
    int status = 0;
    waitpid(process, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }

  void expect_finished_after(const std::string& starts) {
    folder.file("open", "");
    EXPECT_EQ(status_of(start("last")), 0) << test::contents_of(folder.path("last"));
    EXPECT_THAT(sizes(), ElementsAre(1, 2, 3, 4));
    EXPECT_EQ(started(), starts);
  }

  std::string results = out + "/results.jsonl";
};

TEST_F(SweepResume, AfterAnInterruptOnlyTheRestRuns) {
  const pid_t first = start("log");
  await([&] { return started() == "123"; });
  kill(first, SIGINT);
  EXPECT_EQ(status_of(first), 128 + SIGINT);
  EXPECT_THAT(test::contents_of(folder.path("log")), HasSubstr("2 of 4 points"));
  EXPECT_THAT(sizes(), ElementsAre(1, 2));
  expect_finished_after("12334");
}

TEST_F(SweepResume, AfterAKillOnlyTheRestRuns) {
  const pid_t first = start("log");
  await([&] { return started() == "123"; });
  kill(first, SIGKILL);
  EXPECT_EQ(status_of(first), -SIGKILL);
  expect_finished_after("12334");
}

TEST_F(SweepResume, AFailedWriteLeavesWholeRows) {
  const pid_t first = start("log", [] {
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit one_row_and_a_part{4500, 4500};
    setrlimit(RLIMIT_FSIZE, &one_row_and_a_part);
  });
  EXPECT_EQ(status_of(first), 3);
  EXPECT_THAT(test::contents_of(folder.path("log")), HasSubstr("make room"));
  EXPECT_THAT(sizes(), ElementsAre(1));
  expect_finished_after("12234");
}

TEST_F(SweepResume, AHalfWrittenRowIsRunAgainAndOneWithoutItsLineEndIsNot) {
  expect_finished_after("1234");
  std::filesystem::resize_file(results, std::filesystem::file_size(results) - 1);
  expect_finished_after("1234");
  std::filesystem::resize_file(results, std::filesystem::file_size(results) - 100);
  expect_finished_after("12344");
  const std::string before = test::contents_of(results);
  expect_finished_after("12344");
  EXPECT_EQ(test::contents_of(results), before);
}

TEST_F(SweepResume, ASecondSweepWaitsForTheFirstAndRepeatsNothing) {
  const pid_t first = start("log");
  await([&] { return started() == "123"; });
  const pid_t second = start("second");
  await([&] {
    return test::contents_of(folder.path("second")).find("waiting") != std::string::npos;
  });
  folder.file("open", "");
  EXPECT_EQ(status_of(first), 0);
  EXPECT_EQ(status_of(second), 0);
  expect_finished_after("1234");
}

TEST_F(SweepResume, ADamagedLineIsKeptAndNamed) {
  std::filesystem::create_directory(out);
  folder.file("out/results.jsonl", "{\"schema\":1,\"m\":\"x\"}\n\n[1]\n");
  const test::Outcome outcome = sweep("algorithm = 'dft'\nsize = 4");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err,
              testing::AllOf(HasSubstr("jsonl:1: warning"), HasSubstr("jsonl:3: warning")));
  EXPECT_THAT(test::contents_of(results),
              testing::StartsWith("{\"schema\":1,\"m\":\"x\"}\n\n[1]\n{"));
  folder.file("out/results.jsonl", "{\"schema\":2}");
  test::expect_refusal(sweep("algorithm = 'dft'\nsize = 4"), "jsonl:1: a row has schema 2");
  EXPECT_EQ(test::contents_of(results), "{\"schema\":2}");
}

TEST_F(SweepResume, RowsThatAnotherProgramSavedAreAllKept) {
  sweep("algorithm = 'dft'\nsize = [1, 2]");
  const std::vector<nlohmann::json> two = rows();
  const nlohmann::json array = two;
  const std::string first = two[0].dump();
  const std::string second = two[1].dump();
  for (const std::string& bytes :
       {fmt::format("{}\r{}\r", first, second), fmt::format("{}\r{}", first, second),
        fmt::format("{}\r\n{}\r\n", first, second), array.dump(),
        "\xEF\xBB\xBF" + array.dump(2) + "\n", two[0].dump(2) + "\n" + two[1].dump(2)}) {
    folder.file("out/results.jsonl", bytes);
    EXPECT_EQ(report().status, 0);
    EXPECT_EQ(table("runs").size(), 2U);
    EXPECT_EQ(test::contents_of(results), bytes);
    EXPECT_THAT(sweep("algorithm = 'dft'\nsize = [1, 2, 3]").err,
                HasSubstr("1 run now, 2 from before"));
    report();
    EXPECT_EQ(table("runs").size(), 3U);
  }
}

TEST_F(SweepResume, OnlyARowThatWasCutShortIsEverRemoved) {
  std::filesystem::create_directory(out);
  for (const std::string bytes : {"[{\"a\":1},{\"a\"", "{\n\"a\": 1\n}\nnote", "\xFF\xFE{"}) {
    folder.file("out/results.jsonl", bytes);
    EXPECT_EQ(sweep("algorithm = 'dft'\nsize = 4").status, 2) << bytes;
    EXPECT_EQ(test::contents_of(results), bytes);
  }
  for (const std::string bytes : {"a note", "{\"a\":\"{\"}{\"b\":2}"}) {
    folder.file("out/results.jsonl", bytes);
    EXPECT_THAT(sweep("algorithm = 'dft'\nsize = 4").err, HasSubstr(":1: warning"));
    EXPECT_THAT(test::contents_of(results), testing::StartsWith(bytes + "\n{"));
  }
}

TEST_F(SweepResume, ADeviceIsNotTakenForTheRows) {
  std::filesystem::create_directory(out);
  std::filesystem::create_symlink("/dev/null", results);
  test::expect_refusal(sweep("algorithm = 'dft'\nsize = 4"), "no regular file");
}

TEST_F(SweepResume, AChangedInputOrSchemeIsRunAgainAndTheReportTellsThemApart) {
  const std::string spec = "algorithm = 'apsd'\nfiles = 'g.txt'\nscheme = 'mine.txt'";
  const std::string scheme = test::contents_of(TANDEM_SOURCE_DIR "/data/strassen.txt");
  folder.file("mine.txt", scheme);
  const auto modified = std::filesystem::last_write_time(folder.file("g.txt", "1 2\n2 3\n"));
  sweep(spec);
  std::filesystem::last_write_time(folder.file("g.txt", "1 2\n3 4\n"), modified);
  sweep(spec);
  folder.file("mine.txt", scheme + "\n");
  sweep(spec);
  sweep(spec);
  ASSERT_EQ(rows().size(), 3U);
  EXPECT_EQ(rows()[0]["result"]["components"], 1);
  EXPECT_EQ(rows()[1]["result"]["components"], 2);
  EXPECT_NE(rows()[0]["input"]["hash"], rows()[1]["input"]["hash"]);
  EXPECT_EQ(rows()[1]["input"]["hash"], rows()[2]["input"]["hash"]);

  EXPECT_THAT(report().err, HasSubstr("g.txt changed between runs"));
  std::set<std::string> options;
  for (const auto& row : table("runs")) options.insert(row.at("options"));
  EXPECT_THAT(options, testing::AllOf(testing::SizeIs(3), testing::Each(HasSubstr("sha256="))));
}

TEST_F(SweepResume, APointThatFailsIsRecordedOnceAndTriedAgain) {
  add_variant("fragile", [this](tcu::Index size) {
    if (std::filesystem::exists(folder.path("mended"))) return;
    if (size == 2) std::raise(SIGKILL);
    if (size == 3) throw InputError("three is refused; try four");
  });
  const std::string spec = "algorithm = 'fragile'\nsize = [1, 2, 3, 4]";
  for (int attempt = 0; attempt < 2; ++attempt) {
    const test::Outcome outcome = sweep(spec);
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(
        outcome.err,
        testing::AllOf(HasSubstr("size=2 latency=100 m=256: its process ended with signal 9"),
                       HasSubstr("three is refused"), HasSubstr("2 failed")));
    EXPECT_THAT(sizes(), ElementsAre(1, 2, 3, 4));
  }
  EXPECT_EQ(report().status, 0);
  EXPECT_EQ(table("failures").size(), 2U);
  EXPECT_EQ(table("runs").size(), 2U);

  folder.file("mended", "");
  EXPECT_EQ(sweep(spec).status, 0);
  EXPECT_THAT(sizes(), ElementsAre(1, 2, 3, 4));
}

TEST_F(SweepResume, AFailedCheckIsAResultAndKeepsFailingTheSweep) {
  catalogue.add_bound({.covers = reductions::classes::any,
                       .source = "False",
                       .reference = "",
                       .formula = "10^9",
                       .ios = [](tcu::Count, tcu::Count) { return tcu::Count{1'000'000'000}; }});
  EXPECT_EQ(sweep("algorithm = 'gated'\nsize = 1").status, 1);
  EXPECT_EQ(sweep("algorithm = 'gated'\nsize = 1").status, 1);
  EXPECT_EQ(started(), "1");
  report();
  EXPECT_EQ(table("verdicts").at(0).at("verdict"), "does not hold");
}

TEST_F(SweepResume, ThePointsOfThisReleaseAreRecognisedAndReported) {
  const std::string stored = TANDEM_SOURCE_DIR "/tests/stored/schema-1";
  std::filesystem::copy(stored, out);
  const test::Outcome outcome = test::tandem_with("sweep", {out + "/spec.toml", "--out", out});
  EXPECT_THAT(outcome.err, HasSubstr("1 run now, 4 from before, 1 failed"));
  EXPECT_EQ(report().status, 0);
  EXPECT_EQ(table("runs").size(), 4U);
  EXPECT_EQ(table("failures").size(), 1U);
  EXPECT_THAT(test::contents_of(out + "/report.html"),
              HasSubstr("4 of the rows were stored by release 0.1.0"));

  const std::string fresh = folder.path("fresh");
  test::tandem_with("sweep", {out + "/spec.toml", "--out", fresh});
  EXPECT_EQ(test::tandem_with("report", {out, fresh}).status, 0);
  EXPECT_EQ(table("runs").size(), 4U);
  EXPECT_THAT(test::contents_of(out + "/report.html"),
              testing::Not(HasSubstr("stored by release")));
}

}  // namespace
}  // namespace tandem::experiments
