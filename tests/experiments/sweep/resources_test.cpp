// Shards, jobs and memory.
#include <tandem/experiments/sweep/shard.hpp>

#include "fixtures/sweeps.hpp"

#include <pty.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

namespace tandem::experiments {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using SweepResources = test::SweepFolder;

TEST_F(SweepResources, ShardsSplitTheGridAndAWholeSweepFinishesTheRest) {
  const std::string spec = "algorithm = 'dft'\nsize = [1, 2, 3, 4, 5, 6, 7]";
  sweep(spec, "--shard 0/3");
  sweep(spec, "--shard 2/3");
  sweep(spec, "--shard 2/3");
  sweep(spec);
  EXPECT_THAT(sizes("results-0-of-3.jsonl"), ElementsAre(1, 4, 7));
  EXPECT_THAT(sizes("results-2-of-3.jsonl"), ElementsAre(3, 6));
  EXPECT_THAT(sizes(), ElementsAre(2, 5));
  report();
  EXPECT_EQ(table("runs").size(), 7U);
}

TEST_F(SweepResources, AReportSaysWhatIsMissing) {
  const std::string spec = "algorithm = 'dft'\nsize = [1, 2, 3, 4, 5, 6, 7, 8]";
  sweep(spec, "--shard 0/4");
  const std::string said = report().err;
  for (const char* gap : {"3 of 4 shards are missing: 1, 2, 3", "6 of the 8 points"}) {
    EXPECT_THAT(said, HasSubstr(gap));
    EXPECT_THAT(test::contents_of(out + "/report.html"), HasSubstr(gap));
  }
  sweep(spec);
  EXPECT_THAT(report().err, testing::Not(HasSubstr("missing")));
}

std::string shard_under(const std::string& assignments) {
  std::map<std::string, std::string> environment;
  for (const std::string& word : test::words_of(assignments))
    environment[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  return detail::shard_from_environment([&](const char* name) {
           return environment.contains(name) ? environment[name].c_str() : nullptr;
         })
      .file_name();
}

TEST(Shard, ComesFromSlurmOrMpi) {
  const std::string array =
      "SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=7 SLURM_ARRAY_TASK_STEP=2 "
      "SLURM_ARRAY_TASK_COUNT=4 ";
  const std::string step = "SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3 ";
  EXPECT_EQ(shard_under(""), "results.jsonl");
  EXPECT_EQ(shard_under("SLURM_PROCID=0 SLURM_NTASKS=4"), "results.jsonl") << "a batch script";
  EXPECT_EQ(shard_under("SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_COUNT=2"), "results-1-of-2.jsonl");
  EXPECT_EQ(shard_under(array), "results-1-of-4.jsonl");
  EXPECT_EQ(shard_under(step), "results-2-of-3.jsonl");
  EXPECT_EQ(shard_under(array + step), "results-5-of-12.jsonl");
  EXPECT_EQ(shard_under(step + "OMPI_COMM_WORLD_RANK=6 OMPI_COMM_WORLD_SIZE=8"),
            "results-6-of-8.jsonl");
  EXPECT_EQ(shard_under("PMI_RANK=0 PMI_SIZE=2"), "results-0-of-2.jsonl");
  EXPECT_THROW(shard_under(array + "SLURM_ARRAY_TASK_COUNT=3"), InputError) << "--array=1,3,7";
  EXPECT_THROW(shard_under("SLURM_ARRAY_TASK_ID=3"), InputError);
  EXPECT_THROW(shard_under("PMI_RANK=2 PMI_SIZE=2"), InputError);
  EXPECT_THROW(shard_under("PMI_RANK=x PMI_SIZE=2"), InputError);
}

/// The shard under a task of srun that is another process, and has this as its standard input.
std::string shard_under_task(const std::string& assignments, int input) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  std::string name = "cat";
  const std::array<char*, 2> arguments{name.data(), nullptr};
  pid_t task = 0;
  const int error = posix_spawnp(&task, "cat", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return "cat did not start";
  std::string shard = shard_under(assignments + "SLURM_TASK_PID=" + std::to_string(task));
  kill(task, SIGKILL);
  waitpid(task, nullptr, 0);
  return shard;
}

TEST(Shard, AnInteractiveShellIsOneProcessAndAStepInsideItIsNot) {
  const std::string first = "SLURM_PTY_PORT=40123 SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=0 ";
  EXPECT_EQ(shard_under(first + "SLURM_PROCID=1"), "results-1-of-2.jsonl");
  EXPECT_EQ(shard_under(first + "SLURM_TASK_PID=" + std::to_string(getpid())),
            "results-0-of-2.jsonl");
  EXPECT_EQ(shard_under(first), "results.jsonl") << "in doubt, no point is left out";
  EXPECT_EQ(shard_under(first + "SLURM_STEP_ID=4294967290"), "results.jsonl") << "salloc";

  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  EXPECT_EQ(shard_under_task(first, ends[0]), "results-0-of-2.jsonl") << "srun script.sh";
  for (const int end : ends) close(end);
  if (openpty(ends.data(), &ends[1], nullptr, nullptr, nullptr) != 0)
    GTEST_SKIP() << "no terminals";
  EXPECT_EQ(shard_under_task(first + "SLURM_STEP_ID=3 PMI_RANK=0 PMI_SIZE=2 ", ends[1]),
            "results.jsonl")
      << "srun --pty bash";
  for (const int end : ends) close(end);
}

TEST_F(SweepResources, PointsRunSideBySide) {
  add_variant("sociable", [this](tcu::Index size) {
    folder.file(std::to_string(size), "");
    for (int tries = 0; !std::filesystem::exists(folder.path(std::to_string(3 - size))); ++tries) {
      if (tries == 30'000) throw InputError("the other point never started");
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  });
  EXPECT_EQ(sweep("algorithm = 'sociable'\nsize = [1, 2]", "--jobs 2").status, 0);
}

TEST_F(SweepResources, APointThatNeedsMoreThanItsShareRunsAloneAndOneBeyondTheBudgetFails) {
  catalogue.add(test::matmul_variant("hungry", [this](const Request& request, test::ProductPlan&) {
    if (request.count_only) return;
    request.memory_limit.require(static_cast<double>(*request.size) * 0x1p30, "this");
    std::ofstream(folder.path("log"), std::ios::app) << '(' << *request.size;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    std::ofstream(folder.path("log"), std::ios::app) << ')';
  }));
  const test::Outcome outcome =
      sweep("algorithm = 'hungry'\nsize = [3, 4, 5]", "--jobs 3 --max-memory 4G");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("needs about 5 GiB of memory and --max-memory allows 4 GiB"));
  EXPECT_THAT(test::contents_of(folder.path("log")), testing::AnyOf("(3)(4)", "(4)(3)"));
  EXPECT_THAT(sizes(), ElementsAre(3, 4, 5));
}

TEST_F(SweepResources, PointsThatTakeMemoryUnannouncedAreParted) {
  // Each holds its memory until one of them has been started a second time.
  add_variant("greedy", [this](tcu::Index /*size*/) {
    std::ofstream(folder.path("log"), std::ios::app) << '.';
    const std::string held(40 << 20, 'x');
    for (int tries = 0; tries < 1000 && test::contents_of(folder.path("log")).size() < 3; ++tries)
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    folder.file("kept", held.substr(held.size() - 1));
  });
  EXPECT_EQ(sweep("algorithm = 'greedy'\nsize = [1, 2]", "--jobs 2 --max-memory 60M").status, 0);
  EXPECT_EQ(test::contents_of(folder.path("log")), "...");
  EXPECT_THAT(sizes(), ElementsAre(1, 2));
}

TEST(MemoryLimit, IsTheLeastOfTheControlGroups) {
  test::Folder root;
  for (const char* path : {"proc/self", "sys/fs/cgroup/job/step", "sys/fs/cgroup/memory/old"})
    std::filesystem::create_directories(root.path(path));
  root.file("sys/fs/cgroup/job/step/memory.max", "max\n");
  root.file("proc/self/cgroup", "0::/job/step\n");
  EXPECT_EQ(detail::cgroup_limit(root.path("")), std::nullopt);
  root.file("sys/fs/cgroup/job/memory.max", "2000\n");
  EXPECT_EQ(detail::cgroup_limit(root.path("")), 2000);
  root.file("sys/fs/cgroup/job/step/memory.high", "1500\n");
  EXPECT_EQ(detail::cgroup_limit(root.path("")), 1500);
  root.file("proc/self/cgroup", "3:cpu:/job\n4:memory:/old\n");
  root.file("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(detail::cgroup_limit(root.path("")), 3000);
}

TEST(MemoryLimit, TakesSizesAsPeopleWriteThem) {
  for (const char* size : {"1536", "1.5k", "1.5K", "1.5 KiB", "1.5kB"})
    EXPECT_EQ(detail::bytes_option("x", size), 1536) << size;
  EXPECT_EQ(detail::bytes_option("x", "2G"), 0x1p31);
  for (const char* size : {"", "G", "-1", "0", "4Q", "4GG"})
    EXPECT_THROW(std::ignore = detail::bytes_option("x", size), InputError) << size;
  test::expect_refusal(test::tandem_with("run matmul --size 512 --max-memory 1M"),
                       "--max-memory allows 1 MiB");
}

}  // namespace
}  // namespace tandem::experiments
