// The I/O machine's options and `tandem curve`, as a user meets them.
#include "fixtures/folder.hpp"
#include "fixtures/naive_paging.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/variants.hpp"

#include <sys/resource.h>

#include <csignal>
#include <map>

namespace tandem::experiments {
namespace {

using nlohmann::json;
using test::expect_refusal;
using test::json_of;
using test::tandem_with;
using testing::HasSubstr;
using testing::IsEmpty;

// The example in docs/theory/transfer-theorem.md.
TEST(Policies, GiveTheCountsThatAreWorkedOutByHand) {
  const auto counts = [](const std::string& options) {
    const json em = json_of("run matmul --size 4 --m 4 --latency 0 " + options)["em"];
    return std::vector<int>{em.value("misses", -1), em["reads"], em["writes"]};
  };
  EXPECT_EQ(counts(""), (std::vector{-1, 80, 32}));
  EXPECT_EQ(counts("--policy lru"), (std::vector{80, 64, 32}));
  EXPECT_EQ(counts("--policy lru --memory 48"), (std::vector{48, 32, 16}));
  EXPECT_EQ(counts("--policy opt --memory 48 --block 4"), (std::vector{12, 8, 4}));
}

TEST(Policies, AMemoryTooSmallIsRefusedWithTheLeastThatWouldDo) {
  // A tile's 16 rows lie in 16 blocks of 32.
  const std::string job = " matmul --size 64 --block 32 --memory ";
  for (const std::string command : {"run --policy lru", "run --policy opt", "curve"}) {
    const int notes = command.ends_with("opt");
    expect_refusal(tandem_with(command + job + "1535"), "--memory 1536", notes);
    expect_refusal(tandem_with(command + job + "1"), "--memory 1536", notes);
    EXPECT_EQ(tandem_with(command + job + "1536").status, 0);
  }
  expect_refusal(tandem_with("run matmul --size 64 --memory 767"), "--memory 768");
}

TEST(Policies, OptStatesWhatItNeedsAndRefusesBeforehandWhatWillNotFit) {
  EXPECT_THAT(tandem_with("run matmul --size 64 --policy opt").err,
              HasSubstr("the future of 61,440 accesses"));
  expect_refusal(tandem_with("run matmul --size 8192 --m 4 --policy opt"), "--policy lru");
}

TEST(Policies, OptionsThatCannotBeObeyedAreRefused) {
  for (const auto& [options, cause] : std::map<std::string, std::string>{
           {"--policy mru", "theorem, lru, opt, fifo or clock"},
           {"--block 4 --memory 771", "--memory 772"},
           {"--direct", "add --disk"},
           {"--policy lru --block 0", "--block cannot be"},
           {"--policy lru --memory 1e6", "--memory cannot be"},
           {"--policy lru --block 1000000000000000 --memory 9000000000000000", "of memory"},
           {"--disk . --count-only", "drop --count-only"},
           {"--trace /dev/null --machines tcu", "add em"},
           {"--policy opt --machines tcu", "add em"},
           {"--disk /no/such/folder", "/no/such/folder"},
           {"--disk /dev/null", "Not a directory"},
           {"--trace /no/such/folder/x", "give --trace"},
           {"--trace x.gz", "not .gz"},
           {"--trace x.txt --output ./x.txt", "the same file"}}) {
    SCOPED_TRACE(options);
    expect_refusal(tandem_with("run matmul --size 8 " + options), cause);
  }
  expect_refusal(tandem_with("curve"), "needs an algorithm");
  expect_refusal(tandem_with("curve matmul --size 8 --memory 768,x"), "--memory cannot be");
}

TEST(Bounds, TheIoBoundFollowsMAndBWhileTheImpliedTimeDoesNot) {
  const json transfer =
      json_of("run matmul --size 64 --policy lru --memory 1024 --block 4")["transfer"];
  // 2W/√M over B, with the CPU's three registers in M.
  EXPECT_EQ(transfer["lower_bound"], std::ceil(2 * 64 * 64 * 64 / std::sqrt(1027) / 4));
  EXPECT_EQ(transfer["implied_weak_time"], 4730);
}

TEST(Bounds, ARunGetsThoseOfItsOwnClassOnly) {
  for (const auto& [job, source] : std::map<std::string, std::string>{
           {"matmul --size 32", "segment argument; Smith et al.; "},
           {"strassen --size 32", "rank argument; Bilardi and De Stefani; "},
           {"strassen --size 4", "segment argument; Smith et al.; "},
           {"strassen --size 32 --scheme classical", "segment argument; Smith et al.; "},
           {"strassen --size 32 --scheme laderman", "rank argument; "},
           {"apsd --size 32", "segment argument; "},
           {"apsd --size 32 --scheme strassen", "Bilardi and De Stefani; "},
           {"gauss --size 32", "segment argument; Ballard et al.; "},
           {"closure --size 32", "segment argument; Ballard et al.; "},
           {"dft --size 64", "entropy argument; Hong and Kung; "},
           {"dft --size 61", "certificate; "},
           {"intmul --size 2000", "segment argument; De Stefani; "},
           {"karatsuba --size 2000", "rank argument; Bilardi and De Stefani; "},
           {"sparse --size 16", "segment argument; "},
           {"stencil --size 4", "entropy argument; "},
           {"polyeval --size 32", "segment argument; "}}) {
    const json record = json_of("run " + job + " --m 16 --machines em");
    std::string sources;
    for (const json& bound : record["io_bounds"]) {
      if (bound["source"] != "input and output") sources.append(bound["source"]).append("; ");
      EXPECT_EQ(bound["holds"], bound["constant_known"] ? json(true) : json()) << job;
    }
    EXPECT_EQ(sources, source) << job;
    EXPECT_EQ(record.contains("unit_bounds"),
              source.ends_with("Smith et al.; ") || job == "apsd --size 32")
        << job;
  }
}

Catalogue with_false_bound(const reductions::AlgorithmClass& covers, bool constant_known) {
  Catalogue catalogue = builtin_catalogue();
  catalogue.add_bound({.covers = covers,
                       .source = "a false bound",
                       .formula = "W",
                       .constant_known = constant_known,
                       .ios = [](tcu::Count products, tcu::Count) { return products; }});
  return catalogue;
}

TEST(Bounds, AFalseOneIsReportedAsViolated) {
  const Catalogue catalogue = with_false_bound(reductions::classes::classical_product, true);
  const test::Folder folder;
  for (const std::string& command :
       std::vector<std::string>{"run", "run --policy opt", "run --machines weak", "curve",
                                "run --trace " + folder.path("x")}) {
    const auto outcome = tandem_with(command + " matmul --size 64", {}, catalogue);
    EXPECT_EQ(outcome.status, 1) << command;
    EXPECT_THAT(outcome.out, HasSubstr("VIOLATED"));
    EXPECT_THAT(outcome.err, HasSubstr("262,144 I/Os (a false bound)"));
  }
  EXPECT_THAT(folder.names(), IsEmpty());
  EXPECT_EQ(tandem_with("run strassen --size 64", {}, catalogue).status, 0);
}

TEST(Bounds, OneKnownOnlyInGrowthIsARatioAndNeitherPassesNorFails) {
  const auto outcome = tandem_with("run matmul --size 64 --explain", {},
                                   with_false_bound(reductions::classes::classical_product, false));
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out,
              HasSubstr("a false bound: W, where W = 262144. The I/Os are 0.23 times that."));
  EXPECT_THAT(outcome.out, HasSubstr("lower bound 18,919 ≤"));
}

TEST(Bounds, TheWeakMachineFallsBehindAsTheLatencyPassesM) {
  double before = 0;
  for (const int latency : {0, 256, 4096, 65536}) {
    const json slowdown = json_of("run matmul --size 1024 --count-only --latency " +
                                  std::to_string(latency))["slowdown"];
    EXPECT_EQ(slowdown["holds"], latency <= 256 ? json(true) : json());
    EXPECT_EQ(slowdown["ratio"] > 4, latency > 256);
    EXPECT_GT(slowdown["ratio"], std::exchange(before, slowdown["ratio"]));
  }
}

TEST(Curve, ListsEveryMemoryAtWhichTheMissesFall) {
  const std::string job = " gauss --size 9 --m 4 --block 2 --memory ";
  const json found = json_of("curve" + job + "all");
  std::map<int, int> misses;
  for (const json& point : found["curve"]) misses[point["memory"]] = point["misses"];
  ASSERT_GT(misses.size(), 5U);
  for (int memory = found["least_memory"]; memory < misses.rbegin()->first + 5; ++memory) {
    const json direct = json_of("run --machines em --policy lru" + job + std::to_string(memory));
    EXPECT_EQ(direct["em"]["misses"], std::prev(misses.upper_bound(memory))->second) << memory;
  }
}

class Traces : public testing::Test {
 protected:
  /// Runs the job, and gives the trace file.
  std::string written(const std::string& name, const std::string& policy) {
    em = json_of("run strassen --size 20 --m 4 --memory 60 " + policy,
                 {"--trace", folder.path(name)})["em"];
    return test::contents_of(folder.path(name));
  }

  test::Folder folder;
  json em;
};

TEST_F(Traces, TextHasALineForEachTransferOfTheProof) {
  const std::string text = written("x.din", "");
  EXPECT_EQ(std::count(text.begin(), text.end(), 'r'), em["reads"]);
  EXPECT_EQ(std::count(text.begin(), text.end(), 'w'), em["writes"]);
  EXPECT_TRUE(written("x.din", "--policy opt") == text);

  json_of("run matmul --size 1 --policy lru --block 2", {"--trace", folder.path("x.din")});
  EXPECT_EQ(test::contents_of(folder.path("x.din")), "r 0 8\nr 10 8\nw 20 8\n");
}

TEST_F(Traces, BothFormatsReplayToOurMissesAndKnowTheNextAccess) {
  std::istringstream text(written("x.din", "--policy lru --block 3"));
  std::vector<test::Event> events;
  char kind = 0;
  for (em::Index address = 0, size = 0; text >> kind >> std::hex >> address >> size;) {
    events.push_back({.block = address / 8 / 3});
  }
  EXPECT_EQ(test::NaivePaging::cost_of(events, 20, false).misses, em["misses"]);

  const std::string bytes = written("x.oracleGeneral", "--policy lru --block 3");
  ASSERT_EQ(bytes.size(), 24 * events.size());
  ASSERT_GT(events.size(), 1U << 15) << "the writer is to need several chunks";
  std::map<em::Index, em::Index> next;
  for (em::Index k = std::ssize(events); k > 0; --k) {
    const auto field = [&](int offset, int size) {
      std::uint64_t value = 0;
      while (size-- > 0)
        value = value << 8 | static_cast<unsigned char>(bytes[24 * (k - 1) + offset + size]);
      return static_cast<em::Index>(value);
    };
    const em::Index block = events[k - 1].block;
    ASSERT_EQ((std::array{field(0, 4), field(4, 8), field(12, 4), field(16, 8)}),
              (std::array<em::Index, 4>{
                  k, block, 1, std::exchange(next.try_emplace(block, -1).first->second, k)}));
  }
}

TEST_F(Traces, TheNameChoosesTheFormatOrIsRefused) {
  const std::string records = written("x.oracleGeneral", "");
  for (const char* const name : {"x.oracleGeneral.bin", "x.bin.oraclegeneral", "oracleGeneralBin"})
    EXPECT_TRUE(written(name, "") == records) << name;
  for (const char* const name : {"x", "x.trace", "oracleGeneral.din"})
    EXPECT_THAT(written(name, "").substr(0, 2), testing::AnyOf("r ", "w ")) << name;
  test::expect_refusal(
      tandem_with("run matmul --size 2 --trace", {folder.path("x.oracleGeneral.bin.zst")}),
      "name the file");
  for (const auto& [option, name] :
       {std::pair("--trace", "x.bin"), {"--trace", "x.din.xz"}, {"--output", "x.mtx.bz2"}}) {
    const auto outcome = tandem_with("run matmul --size 2", {option, folder.path(name)});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, testing::ContainsRegex("warning: .* and not .*; name the file"));
  }
  EXPECT_EQ(tandem_with("run matmul --size 2 --trace", {folder.path("y.oracleGeneral.bin")}).err,
            "");
}

TEST_F(Traces, PinsCostOptTheMissesThatTheManualGives) {
  for (const auto& [job, block, pinned, unpinned] :
       std::vector<std::tuple<std::string, int, int, int>>{
           {"closure --size 9 --m 9 --seed 915", 1, 381, 291},
           {"matmul --size 6 --m 9 --block 4 --memory 56", 4, 86, 58}}) {
    em = json_of("run " + job + " --policy opt", {"--trace", folder.path("x.din")})["em"];
    std::istringstream text(test::contents_of(folder.path("x.din")));
    std::vector<test::Event> events;
    char kind = 0;
    for (em::Index address = 0, size = 0; text >> kind >> std::hex >> address >> size;)
      events.push_back({.block = address / 8 / block});
    EXPECT_EQ(em["misses"], pinned);
    EXPECT_EQ(test::NaivePaging::cost_of(events, em["memory"].get<int>() / block, true).misses,
              unpinned);
  }
}

TEST(Disk, StxxlCountsTheBytesOfTheWordsMovedAndSaysNothing) {
  const test::Folder folder;
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const json disk =
      json_of("run matmul --size 64 --word complex", {"--disk", folder.path("")})["em"]["disk"];
  EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(disk["stxxl_bytes_read"], 45056 * 16);
  EXPECT_EQ(disk["stxxl_bytes_written"], 16384 * 16);
  EXPECT_THAT(tandem_with("run matmul --size 64", {"--disk", folder.path("")}).out,
              testing::ContainsRegex("STXXL counted +360,448 +131,072 +491,520 +bytes"));
}

TEST(Disk, AKillLeavesNothingBehind) {
  const test::Folder folder;
  Catalogue catalogue;
  int passes = 0;
  catalogue.add(test::matmul_variant("matmul", [&](const Request&, test::ProductPlan& plan) {
    plan.solve = {[&, product = plan.solve](tcu::Machine& machine, auto a, auto b, auto c) {
      if (machine.holds_data() && ++passes == 2) std::raise(SIGKILL);  // After the trace's pass.
      product(machine, a, b, c);
    }};
  }));
  const auto run_in_folder = [&] {
    std::filesystem::current_path(folder.path(""));
    tandem_with("run matmul --size 64 --machines em --disk . --trace x.din", {}, catalogue);
  };
  EXPECT_EXIT(run_in_folder(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST(Disk, AFullOneIsAFailureOfTheSystem) {
  const test::Folder folder;
  const auto run_out_of_room = [&](const std::string& options) {
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit limit{40000, 40000};
    setrlimit(RLIMIT_FSIZE, &limit);
    const auto outcome = tandem_with("run matmul --size 64 " + options);
    std::cerr << outcome.err;
    std::_Exit(outcome.out.empty() ? outcome.status : 0);
  };
  EXPECT_EXIT(run_out_of_room("--disk " + folder.path("")), testing::ExitedWithCode(3),
              "File too large; .* --disk");
  EXPECT_EXIT(run_out_of_room("--trace " + folder.path("x")), testing::ExitedWithCode(3),
              "File too large; .* --trace");

  const auto outcome =
      tandem_with("run matmul --size 2000000 --m 65536 --machines em", {"--disk", folder.path("")});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, HasSubstr("No space left"));
  EXPECT_THAT(folder.names(), IsEmpty());
}

}  // namespace
}  // namespace tandem::experiments
