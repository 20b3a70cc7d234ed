// Every entry of the catalogue gets these tests, with no code of its own.
#include <tandem/experiments/run/curve.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/property.hpp"

#include <gmock/gmock.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using tcu::Index;

/// An algorithm, with options that take it down another path.
struct Variant {
  std::string name;
  std::map<std::string, std::string> options{};
  /// A size that fills a unit of 16 words several times over.
  Index large = 50;
  /// Its calls, and its time at ℓ = 0, are at most these multiples of its bound's two terms.
  double call_factor = 3;
  double time_factor = 3;
  /// And at least this one, once the input fills the unit well. Elimination has N³/3 updates.
  double least_factor = 0.4;
};

std::vector<Variant> variants() {
  std::vector<Variant> all{
      {"strassen", {}, 50, 3, 12},
      {"strassen", {{"scheme", "laderman"}, {"word", "int64"}}, 50, 3, 12},
      {"sparse", {}, 120, 8, 32},
      {"sparse", {{"scheme", "strassen"}, {"word", "int64"}}, 120, 8, 48},
      {"apsd", {}, 50, 3, 6},
      {"apsd", {{"scheme", "winograd"}}, 40, 3, 12},
      {"dft", {}, 1000, 6, 48},
      {"dft", {{"batch", "3"}, {"inverse", ""}}, 500, 6, 48},
      {"dft", {{"2d", ""}}, 50, 6, 48},
      {"stencil", {}, 20, 18, 320},
      {"stencil", {{"steps", "3"}, {"boundary", "periodic"}, {"word", "complex"}}, 20, 18, 320},
      {"intmul", {}, 5000, 2, 4},
      {"karatsuba", {{"kappa", "48"}}, 5000, 3, 16},
      {"triangles", {}, 50, 3, 4},
      {"boolmul", {}, 20},
      {"polymul", {}, 500, 6, 48},
      {"polymul", {{"word", "int64"}}, 500, 6, 48},
      {"scan", {}, 1000},
      {"scan", {{"word", "complex"}}, 1000},
      {"polyeval", {}, 200},
      {"polyeval", {{"modulus", "4294967291"}}, 200, 3, 6},
      {"conv", {}, 15},
      {"conv", {{"stride", "2"}, {"word", "int64"}}, 15},
      {"conv-im2col", {}, 15, 3, 4},
      {"network", {}, 25},
      {"einsum", {}, 50},
      {"einsum", {{"spec", "ji,jk,lk->li"}, {"word", "complex"}}, 30},
      {"einsum-em", {}, 50},
      {"einsum-em", {{"spec", "ji,kj,k->ik"}, {"word", "int64"}}, 30},
      {"network-em", {}, 25},
      {"attention", {}, 50, 3, 5},
      {"attention-em", {}, 20, 1, 16},
      {"attention-em", {{"head-size", "3"}}, 50, 1, 16},
      {"dft-em", {}, 1000},
      {"dft-em", {{"2d", ""}, {"inverse", ""}}, 30},
      {"dft-em", {{"2d", ""}, {"batch", "54"}}, 50},
      {"stencil-em", {}, 20},
      {"stencil-em", {{"steps", "3"}, {"boundary", "periodic"}, {"word", "complex"}}, 20},
      {"intmul-em", {}, 2000},
      {"polyeval-em", {{"modulus", "4294967291"}}, 100},
      {"gauss-twin", {}, 50, 3, 3, 0.3},
      {"gauss-twin", {{"substitute", ""}, {"word", "complex"}}, 50, 3, 3, 0.2},
      {"dft-twin", {}, 1000, 48, 64},
      {"dft-twin", {{"2d", ""}, {"inverse", ""}}, 30, 48, 64},
      {"intmul-twin", {}, 2000, 3, 8},
      {"polyeval-twin", {}, 200, 4, 8},
      {"polyeval-twin", {{"modulus", "4294967291"}}, 100, 8, 16}};
  for (const Catalogue catalogue = builtin_catalogue();
       const Algorithm& algorithm : catalogue.algorithms()) {
    const auto listed = [&](const Variant& variant) { return variant.name == algorithm.name; };
    if (std::none_of(all.begin(), all.end(), listed)) all.push_back({algorithm.name});
  }
  return all;
}

class EveryAlgorithm : public testing::TestWithParam<Variant> {
 protected:
  static Request request(Index size, Index m, Machines machines = {}) {
    return {.algorithm = GetParam().name,
            .size = size,
            .parameters = {m, 0},
            .machines = machines,
            .options = GetParam().options};
  }

  /// A run that is expected to pass every check.
  [[nodiscard]] Record passing(Request asked, const IoOptions& io = {}) const {
    asked.io = io;
    Record record = run(catalogue, asked);
    EXPECT_THAT(record.failures, testing::IsEmpty());
    EXPECT_EQ(record.verified, true);
    EXPECT_EQ(record.transfer.holds(), true);
    return record;
  }

  static constexpr Machines em_alone{.tcu = false, .weak = false};
  static constexpr Machines tcu_alone{.weak = false, .em = false};
  Catalogue catalogue = builtin_catalogue();
  const Algorithm algorithm = catalogue.find(GetParam().name);
};

TEST_P(EveryAlgorithm, IsVerifiedAndObeysTheTransferTheoremOnAllMachines) {
  for (const Index m : {4, 9, 256, 65536}) {
    for (const Index size : {Index{1}, Index{2}, Index{13}, GetParam().large}) {
      SCOPED_TRACE(testing::Message() << "m " << m << ", size " << size);
      Request asked = request(size, m);
      asked.parameters.latency = size % 2 * m;
      EXPECT_EQ(passing(asked).slowdown->holds(), true);
    }
  }
}

// From the least memory that holds a call to one that holds everything.
TEST_P(EveryAlgorithm, ObeysItsBoundsUnderBothPoliciesAndMissesAsItsCurveSays) {
  for (const auto& [size, block] : {std::pair<Index, Index>{1, 1},
                                    {2, 1},
                                    {GetParam().large / 5, 1},
                                    {GetParam().large / 5, 3}}) {
    Request asked = request(size, 16, em_alone);
    const Index proofs = passing(asked).on_em->total.ios();
    asked.io.block = block;
    const Curve found = curve(catalogue, asked);
    // A trace has the words that are reserved or held, and the proof's simulation does not move
    // them.
    const bool takes_memory = algorithm.native || algorithm.twin;
    EXPECT_TRUE(takes_memory ? found.accesses >= proofs : found.accesses == proofs);
    std::vector points{found.points.front(), found.points[found.points.size() / 2],
                       found.points.back()};
    // Another M gives such an algorithm another trace.
    if (algorithm.twin && block > 1) continue;  // At M = 3m, the blocks of its calls do not fit.
    if (takes_memory) points = curve(catalogue, asked, {{48}}).points;
    for (const CurvePoint& point : points) {
      SCOPED_TRACE(testing::Message()
                   << "size " << size << ", M " << point.memory << ", B " << block);
      const em::Cost lru = passing(asked, {Policy::lru, point.memory, block}).on_em->total;
      const em::Cost opt = passing(asked, {Policy::opt, point.memory, block}).on_em->total;
      EXPECT_EQ(lru.misses, point.misses);
      EXPECT_EQ(lru.misses, curve(catalogue, asked, {{point.memory}}).points.front().misses);
      EXPECT_LE(opt.misses, lru.misses);
      EXPECT_LE(std::max(lru.ios(), opt.ios()), (block == 1 ? 1 : 2) * found.accesses);
    }
  }
}

TEST_P(EveryAlgorithm, CountsTheSameOnDiskAsInRamAndAsStxxl) {
  const test::Folder folder;
  const Request asked = request(GetParam().large / 10, 16, em_alone);
  for (IoOptions io : {IoOptions{}, {.block = 4}, {Policy::lru, 512, 8}, {Policy::opt}}) {
    const Record in_ram = passing(asked, io);
    io.disk = folder.path("");
    const IoMeasurement on_disk = *passing(asked, io).on_em;
    EXPECT_EQ(on_disk.phases, in_ram.on_em->phases);
    EXPECT_EQ(on_disk.disk->stxxl, on_disk.disk->model);
    EXPECT_GE(on_disk.disk->stxxl.read, 4 * on_disk.total.reads);
  }
  EXPECT_THAT(folder.names(), testing::IsEmpty());
}

/// Finding one would take most of a test's time, and counting needs little memory.
Request without_a_large_certificate(Request request) {
  if (request.count_only) request.memory_limit = {0x1p24};
  return request;
}

// From the first size at which the bound applies, through sizes that the unit does and does not
// divide. Without data that goes up to 100 times as far, and to m = 2^20.
TEST_P(EveryAlgorithm, HasCallsAndOtherTimeWithinAConstantOfItsBound) {
  // A native that claims no time is the baseline of a plain CPU.
  if (algorithm.native && algorithm.prepare(request(8, 16)).claims.time_bounds.empty()) {
    EXPECT_EQ(run(catalogue, request(GetParam().large, 16, tcu_alone)).on_tcu->total.calls, 0);
    return;
  }
  const auto at = [&](Index size, Index m) {
    Request counted = request(size, m, tcu_alone);
    counted.count_only = algorithm.oblivious;
    return without_a_large_certificate(counted);
  };
  const auto units = algorithm.oblivious ? std::vector<Index>{4, 16, 81, 4096, 1 << 20}
                                         : std::vector<Index>{16, 64, 256};
  const auto growths = algorithm.oblivious ? std::vector{1.0, 1.3, 4.0, 11.0, 100.0}
                                           : std::vector{2.0, 3.3, 5.3, 8.0};
  for (const Index m : units) {
    Index first = 8;
    const auto applies = [&] {
      return algorithm.prepare(at(first, m)).claims.time_bounds.back().applies;
    };
    while (first < 1 << 24 && !applies()) first *= 2;
    // A layer's filters do not grow with its image, and never fill a large unit.
    if (m > 16 && algorithm.problem.name == "convolution-layer") break;
    for (const double growth : growths) {
      const auto size = static_cast<Index>(growth * static_cast<double>(first));
      SCOPED_TRACE(testing::Message() << "m " << m << ", size " << size);
      const Record record = run(catalogue, at(size, m));
      const TimeBound& bound = record.time_bounds.back();
      const tcu::Cost& cost = record.on_tcu->total;
      // Where the input barely fills the unit, whole tiles can take 2×2 times what it needs.
      const bool barely = growth < 4;
      const auto within = [&](double factor) {
        return testing::AllOf(testing::Ge(barely ? 0 : GetParam().least_factor),
                              testing::Le(barely ? 4 * factor : factor));
      };
      // A recursion whose input is all base case makes no call.
      if (cost.calls > 0 || bound.calls > 0) {
        EXPECT_THAT(static_cast<double>(cost.calls) / bound.calls, within(GetParam().call_factor));
      }
      EXPECT_THAT(static_cast<double>(cost.time()) / bound.rest, within(GetParam().time_factor));
    }
  }
}

TEST_P(EveryAlgorithm, CountsTheSameWithoutDataOrSaysWhyItCannot) {
  for (const auto& [size, m] : {std::pair<Index, Index>{1, 4},
                                {13, 256},
                                {GetParam().large, 16},
                                {GetParam().large + 3, 9}}) {
    SCOPED_TRACE(testing::Message() << "m " << m << ", size " << size);
    Request asked = request(size, m);
    asked.parameters = {m, 7, m < 256 ? tcu::Unit::systolic : tcu::Unit::blas};
    const Record real = run(catalogue, asked);
    EXPECT_EQ(real.verified, true);
    asked.count_only = true;
    if (!algorithm.oblivious) {
      EXPECT_THAT(
          [&] { std::ignore = run(catalogue, asked); },
          testing::ThrowsMessage<InputError>(testing::HasSubstr(algorithm.why_not_oblivious)));
      return;
    }
    const Record counted = run(catalogue, asked);
    EXPECT_EQ(counted.verified, std::nullopt);
    EXPECT_EQ(counted.on_tcu->phases, real.on_tcu->phases);
    EXPECT_EQ(counted.on_weak->phases, real.on_weak->phases);
    EXPECT_EQ(counted.on_em->phases, real.on_em->phases);
    EXPECT_EQ(counted.on_em->peak_words, real.on_em->peak_words);
    EXPECT_EQ(counted.transfer.lower_bound, real.transfer.lower_bound);
  }
}

TEST_P(EveryAlgorithm, MovesBlocksAsItIsPricedAndWithinFiveTimesItsWeakTime) {
  for (const IoOptions& io : {IoOptions{.block = 4}, {.memory = 200, .block = 7}}) {
    Request asked = request(GetParam().large / 2, 16, {.tcu = false});
    const Record real = passing(asked, io);
    EXPECT_EQ(real.transfer.time_covers_ios(), true);
    if (!algorithm.oblivious) continue;
    asked.io = io;
    asked.count_only = true;
    const Record counted = run(catalogue, without_a_large_certificate(asked));
    EXPECT_EQ(counted.on_em->phases, real.on_em->phases);
    EXPECT_EQ(counted.on_em->peak_words, real.on_em->peak_words);
  }
}

/// Once armed, it slightly spoils one word of the next answer that is looked at.
class Spoiler final : public tcu::Adapter {
 public:
  explicit Spoiler(tcu::Machine& inner) : Adapter(inner) {}
  bool armed = false;

 private:
  void on_inspect(const tcu::Inspect& inspect) override {
    if (std::exchange(armed, false)) {
      tcu::with_word_type(inspect.source.type(), [&]<tcu::Word T>(T) {
        const auto word =
            tcu::View<T>(inspect.source).at(inspect.source.rows() / 2, inspect.source.cols() / 2);
        inner().store(
            inner().load(word) + (std::same_as<T, tcu::Integer> ? T{1} : static_cast<T>(1e-5F)),
            word);
      });
    }
    inner().issue(inspect);
  }
};

TEST_P(EveryAlgorithm, FailsItsVerifierWithOneWordSlightlyWrong) {
  const Job job = algorithm.prepare(request(GetParam().large, 16));
  tcu::TcuMachine machine({16, 0});
  Spoiler spoiler(machine);
  const auto trial = job.place(spoiler);
  trial->solve();
  spoiler.armed = true;
  EXPECT_NE(trial->find_fault(), std::nullopt);
}

TEST_P(EveryAlgorithm, ReportsProgressUpToOneOnEachMachine) {
  std::map<std::string, std::vector<double>> reports;
  const Observer observer{.on_progress = [&](std::string_view machine, std::optional<double> done) {
    if (done) reports[std::string(machine)].push_back(*done);
  }};
  std::ignore = run(catalogue, request(20, 16), observer);
  EXPECT_EQ(reports.size(), algorithm.oblivious ? 3U : 2U);
  for (const auto& [machine, done] : reports) {
    EXPECT_TRUE(std::is_sorted(done.begin(), done.end())) << machine;
    EXPECT_EQ(done.back(), 1) << machine;
  }
}

TEST_P(EveryAlgorithm, GetsTheSameInstanceFromTheSameSeedOnly) {
  const auto answer = [&](std::int64_t seed) {
    Request seeded = request(2 * GetParam().large, 256, tcu_alone);
    seeded.seed = seed;
    std::ostringstream out;
    std::ignore = run(catalogue, seeded, {.on_answer = [&](const Trial& x) { x.write(out); }});
    return out.str();
  };
  EXPECT_TRUE(answer(7) == answer(7));
  EXPECT_FALSE(answer(7) == answer(8));
}

INSTANTIATE_TEST_SUITE_P(Paper, EveryAlgorithm, testing::ValuesIn(variants()),
                         [](const auto& instance) {
                           std::string name = instance.param.name;
                           for (const auto& option : instance.param.options)
                             name += "_" + option.first;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

RC_GTEST_PROP(Catalogue, AnyAlgorithmPolicyMemoryAndStoreIsRightAndAboveEveryKnownBound, ()) {
  using test::pick;
  const Catalogue catalogue = builtin_catalogue();
  const Variant variant = variants()[pick(0, std::ssize(variants()) - 1)];
  const Index side = pick(2, 5);
  Request asked{.algorithm = variant.name,
                .size = pick(1, variant.large / 8),
                .seed = pick(0, 1000),
                .parameters = {side * side, pick(0, side * side)},
                .options = variant.options,
                .io = {.policy = pick(0, 1) == 0 ? Policy::lru : Policy::opt, .block = pick(1, 4)}};
  const Algorithm algorithm = catalogue.find(variant.name);
  // A twin's calls change with M, and at worst each of their words lies in a block of its own.
  const Index least = algorithm.twin ? 3 * side * side * asked.io.block : algorithm.native ? 8 : 0;
  asked.io.memory =
      std::max(curve(catalogue, asked).least_memory, least) + pick(0, Index{1} << pick(0, 14));
  const test::Folder folder;
  if (pick(0, 7) == 0) asked.io.disk = folder.path("");

  const Record record = run(catalogue, asked);
  RC_ASSERT(record.failures == std::vector<std::string>());
  RC_ASSERT(record.verified.value());
  for (const reductions::LowerBound& bound : record.lower_bounds) {
    RC_ASSERT(!bound.constant_known || bound.ios <= record.on_em->total.ios());
  }
}

}  // namespace
}  // namespace tandem::experiments
