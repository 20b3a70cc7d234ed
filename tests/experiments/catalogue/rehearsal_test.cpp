// What an interpreter needs of the library: reductions that declare no instances, and a way to
// stop.
#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include "fixtures/program.hpp"

#include <gmock/gmock.h>

namespace tandem::experiments {
namespace {

/// Has `strip-by-strip`, which makes an instance for each strip of C, in a marked loop.
Catalogue with_undeclared_instances(bool oblivious) {
  const auto by_strips = [](tcu::Machine& machine, const Operands& x,
                            const detail::InstanceSolver& solve) {
    for (const tcu::Range cols : machine.tiles(x[2].cols(), tcu::alike)) {
      solve(machine,
            {{{"rows", x[0].rows()}, {"inner", x[0].cols()}, {"cols", cols.size()}}, x[0].type()},
            {x[0], x[1].slice(tcu::all, cols), x[2].slice(tcu::all, cols)});
    }
  };
  const auto plan = [=](const Request&, const AnySizes& sizes, AnyOracle& oracle) {
    return AnyPlan{detail::with_instances_found(oracle, sizes, by_strips)};
  };
  Catalogue catalogue = builtin_catalogue();
  const AnyProblem product = catalogue.problem("matrix-product");
  catalogue.add(product, product,
                {.name = "strip-by-strip",
                 .summary = "",
                 .default_solver = "matmul",
                 .plan = plan,
                 .oblivious = oblivious});
  return catalogue;
}

TEST(Rehearsal, FindsEveryInstanceWithDataAndWithout) {
  for (const bool oblivious : {true, false}) {
    const Catalogue catalogue = with_undeclared_instances(oblivious);
    Request request{.algorithm = "strip-by-strip", .size = 41, .parameters = {16, 5}};
    const Record record = run(catalogue, request);
    EXPECT_EQ(record.verified, true);
    EXPECT_EQ(record.reductions.at(0).instances, 11);
    request.algorithm = "matmul";
    EXPECT_EQ(record.on_em->total, run(catalogue, request).on_em->total);

    request.algorithm = "squaring";
    request.size = 9;
    request.via = {"strip-by-strip"};
    EXPECT_EQ(run(catalogue, request).reductions.at(1).instances, 4 * 3);
  }
}

TEST(Rehearsal, IsHeldToTheInstructionsThatAFormulaMayTake) {
  const Catalogue catalogue = with_undeclared_instances(true);
  tcu::Count seen = 0;
  const Observer observer{.on_counting = [&](tcu::Count instructions) {
    if (seen = instructions; seen == 100) throw std::length_error("enough");
  }};
  const Request request{.algorithm = "strip-by-strip",
                        .size = tcu::Index{1} << 19,
                        .parameters = {4, 0},
                        .count_only = true};
  EXPECT_THROW(std::ignore = run(catalogue, request, observer), std::length_error);
  EXPECT_EQ(seen, 100);
}

TEST(Interruption, StopsARunAtAnyCheckpointAndLeavesTheNextRunRight) {
  struct Stop {};
  static int left = 0;
  const Catalogue catalogue = builtin_catalogue();
  const Request request{.algorithm = "gauss-twin", .size = 9, .parameters = {4, 1}};
  const tcu::Count ios = run(catalogue, request).on_em->total.ios();
  tcu::detail::set_on_pause([] {
    tcu::detail::pause_is_wanted = true;
    if (--left == 0) throw Stop();
  });
  tcu::detail::pause_is_wanted = true;
  int stops = 0;
  for (int checkpoints = 1; left <= 0; checkpoints += 1 + checkpoints / 8) {
    left = checkpoints;
    try {
      EXPECT_EQ(run(catalogue, request).on_em->total.ios(), ios);
    } catch (const Stop&) {
      ++stops;
    }
  }
  tcu::detail::set_on_pause(nullptr);
  tcu::detail::pause_is_wanted = false;
  EXPECT_GT(stops, 20);
}

TEST(HeldInput, StandsForAFileWhileItLives) {
  {
    const detail::HeldInput held("<two>", "a b\nb c\n");
    EXPECT_THAT(test::tandem_with("run closure <two>").out, testing::HasSubstr("pairs = 3"));
  }
  EXPECT_THAT(test::tandem_with("run closure <two>").err, testing::HasSubstr("cannot be read"));
}

}  // namespace
}  // namespace tandem::experiments
