// The counts, keys and columns of a release are a promise. Each stored line was printed by it.
#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

std::istringstream stored_lines(const std::string& file) {
  return std::istringstream(test::contents_of(TANDEM_SOURCE_DIR "/tests/stored/" + file));
}

TEST(ReleasedCounts, StayAsTheyWere) {
  int runs = 0;
  for (const char* file : {"release-0.1.0/counts.tsv", "release-0.2.0/counts.tsv"}) {
    std::istringstream lines = stored_lines(file);
    std::string header;
    std::getline(lines, header);
    for (std::string command, counts;
         std::getline(lines, command, '\t') && std::getline(lines, counts); ++runs) {
      const nlohmann::json record = test::json_of("run " + command);
      std::string now;
      for (const std::string& key : test::words_of(header.substr(header.find('\t'))))
        now += '\t' + record.value(nlohmann::json::json_pointer(key), nlohmann::json(0)).dump();
      EXPECT_EQ(now.substr(1), counts) << command << '\n' << header;
    }
  }
  EXPECT_GE(runs, 48 + 36);
}

TEST(ReleasedOutputs, KeepTheirKeysAndThePlacesOfTheirColumns) {
  std::istringstream lines = stored_lines("release-0.2.0/outputs.tsv");
  int commands = 0;
  for (std::string command, columns, keys;
       std::getline(lines, command, '\t') && std::getline(lines, columns, '\t') &&
       std::getline(lines, keys);
       ++commands) {
    SCOPED_TRACE(command);
    EXPECT_THAT(test::tandem_with(command + " --format csv").out, testing::StartsWith(columns));
    nlohmann::json record;
    std::istringstream(test::tandem_with(command + " --format json").out) >> record;
    for (const std::string& key : test::words_of(keys))
      EXPECT_TRUE(record.contains(nlohmann::json::json_pointer(key))) << key;
  }
  EXPECT_EQ(commands, 4);
}

using ReleasedSweep = test::SweepFolder;

TEST_F(ReleasedSweep, ResumesAndIsReportedInTheSameColumns) {
  std::filesystem::copy(TANDEM_SOURCE_DIR "/tests/stored/release-0.2.0/sweep", out);
  const test::Outcome outcome = test::tandem_with("sweep", {out + "/spec.toml", "--out", out});
  EXPECT_THAT(outcome.err, testing::HasSubstr("0 run now, 18 from before"));
  EXPECT_EQ(report().status, 0);
  EXPECT_EQ(table("runs").size(), 18U);

  std::istringstream lines = stored_lines("release-0.2.0/tables.tsv");
  int tables = 0;
  for (std::string name, columns; std::getline(lines, name, '\t') && std::getline(lines, columns);
       ++tables)
    EXPECT_THAT(test::contents_of(out + "/tables/" + name), testing::HasSubstr(columns)) << name;
  EXPECT_GE(tables, 8);
}

}  // namespace
}  // namespace tandem::experiments
