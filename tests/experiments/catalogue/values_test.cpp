// Measures, and problems and solvers that are defined at run time, as a user adds them.
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

using testing::ContainsRegex, testing::HasSubstr;

/// The calls of a pass of its own, times a weight. It fails above 1000.
MeasurePlan plan_toll(const Request& request) {
  const tcu::Count weight = request.integer("weight", 0).value_or(1);
  const auto calls = std::make_shared<tcu::Count>();
  const auto section = [=](const Record&) {
    return Section{
        .counts = {{"toll", weight * *calls}, {"half", static_cast<double>(*calls) / 2}},
        .unit = "=coins",
        .checks = {{"budget", "at most 1000", weight * *calls > 1000 ? "too dear" : ""}}};
  };
  return {section, {}, [=](Experiment& experiment) {
            tcu::TcuMachine machine(request.parameters);
            experiment.run_on("toll machine", machine);
            *calls = machine.cost().calls;
          }};
}

class Values : public test::SweepFolder {
 protected:
  test::Outcome said(const std::string& command) {
    return test::tandem_with(command, {}, catalogue);
  }
  nlohmann::json record(const std::string& command) {
    return nlohmann::json::parse(said(command + " --format json").out);
  }
  void add_toll(const char* option = "weight") {
    catalogue.add_measure({"toll", "", plan_toll, {{option, "W", ""}}});
  }

  /// It hands its operands on, with the same sizes.
  void add_relay(const std::string& name, const std::string& problem, const std::string& solver) {
    const auto plan = [](const Request&, const AnySizes& sizes, AnyOracle& oracle) {
      const auto next = oracle.plan({sizes.sides, sizes.word});
      return AnyPlan{{next, next.solver.error_growth}};
    };
    catalogue.add(catalogue.problem(problem), catalogue.problem(problem), {name, "", solver, plan});
  }
};

TEST_F(Values, AMeasureShowsInEveryOutputAndCanFailARun) {
  add_toll();
  const std::string job = " matmul --size 12 --m 16 --weight 3";
  EXPECT_EQ(record("run" + job)["measures"]["toll"]["toll"], 27);
  EXPECT_THAT(said("run" + job).out,
              ContainsRegex("toll +27 +=coins +4.5\n.*budget +at most 1000"));
  EXPECT_THAT(said("run --format csv" + job).out, HasSubstr(",27,'=coins,,4.5\n"));
  EXPECT_THAT(said("compare --format csv" + job).out,
              ContainsRegex("toll \\(=coins\\),toll: half\n[^\n]*,27,4.5\n"));
  EXPECT_THAT(said("list").out, HasSubstr("--weight W"));
  EXPECT_EQ(record("run matmul --size 12 --m 16 --weight 200")["failures"],
            nlohmann::json{"too dear"});
  test::expect_refusal(said("run matmul --size 4 --weight x"), "--weight cannot be");
  EXPECT_THAT(said("run matmul --size 4 --count-only").err,
              HasSubstr("unless the request only counts"));
}

TEST_F(Values, AReportNeedsNoCatalogueForAMeasureAndTakesItsOptionsForNoAxis) {
  const std::string spec = "algorithm = 'matmul'\nm = 16\nsize = [4, 8]\n";
  sweep(spec);
  add_toll();
  EXPECT_THAT(sweep(spec).err, HasSubstr("rows without the measure toll are kept"));
  test::expect_refusal(sweep(spec + "weight = -1"), "spec.toml:4");
  ASSERT_EQ(sweep(spec + "weight = [1, 2, 4, 8, 16]").status, 0);
  catalogue = builtin_catalogue();
  ASSERT_EQ(report().status, 0);
  ASSERT_EQ(table("runs").size(), 12U);
  for (const auto& row : table("runs")) {
    const int calls = row.at("size") == "4" ? 1 : 4;
    EXPECT_EQ(row.at("toll (=coins)"),
              row.at("options").empty()
                  ? ""
                  : std::to_string(calls * std::stoi(row.at("options").substr(7))));
  }
  ASSERT_EQ(table("verdicts").size(), 1U);
  EXPECT_EQ(table("verdicts")[0].at("points"), "2");
}

TEST_F(Values, MergedRowsKeepEveryMeasureAndItsFailures) {
  const std::string spec = "algorithm = 'matmul'\nm = 1\nsize = [4, 40]\n";
  sweep(spec);
  const std::string plain = std::exchange(out, folder.path("measured"));
  add_toll();
  sweep(spec);
  ASSERT_EQ(test::tandem_with("report", {plain, std::exchange(out, plain)}).status, 0);
  EXPECT_EQ(table("headline").at(0).at("toll (=coins)"), "16");
  EXPECT_EQ(table("failures").at(0).at("cause"), "too dear");
}

TEST_F(Values, ADamagedRowGivesNoOtherNumber) {
  const auto whole = record("run matmul --size 8 --m 16");
  for (const char* const path :
       {"/tcu/time", "/em/ios", "/native", "/time_bounds/0/tight", "/em/reads"}) {
    auto damaged = whole;
    damaged[nlohmann::json::json_pointer(path)] = path == std::string("/em/reads") ? -5 : 5;
    out = std::filesystem::path(
              folder.file("results.jsonl", damaged.dump() + "\n" + whole.dump() + "\n"))
              .parent_path();
    const bool is_total = path == std::string("/tcu/time") || path == std::string("/em/ios");
    EXPECT_EQ(report().err.find("no record of a run") == std::string::npos, is_total) << path;
    EXPECT_EQ(table("runs").at(0).at("TCU time (steps)"), "592");
    EXPECT_EQ(table("runs").at(0).at("I/Os"), "448");
  }
}

TEST_F(Values, AMeasuresOptionsAreItsOwn) {
  EXPECT_THROW(add_toll("steps"), InputError);
  EXPECT_THROW(add_toll("size"), InputError);
  add_toll("stride");  // The convolutions are newer than the first release, and so give way.
  EXPECT_THROW(std::ignore = catalogue.find("conv"), InputError);
  EXPECT_THROW(add_toll(), InputError);
}

TEST_F(Values, ARecordIsPrintedAsItStands) {
  Record made = run(catalogue, {.algorithm = "matmul", .size = 4});
  made.on_tcu->seconds = 7;
  made.on_em.reset();
  const auto json = nlohmann::json::parse(to_json(made));
  EXPECT_EQ(json["tcu"]["seconds"], 7);
  EXPECT_FALSE(json.contains("em"));
}

// Each solver goes from its type to a list of operands and back, and each size through its name.
TEST_F(Values, EveryDenseProblemIsReachedByNamesAlone) {
  for (const Algorithm& algorithm : std::vector(catalogue.algorithms())) {
    SCOPED_TRACE(algorithm.name);
    add_relay("by-" + algorithm.name, algorithm.problem.name, algorithm.name);
    const std::string job = algorithm.name + " --size 6 --m 16 --machines tcu";
    if (is_listed(algorithm.problem.name, "sparse-product,network-layers,contraction")) {
      test::expect_refusal(said("run by-" + job), "a Reduction<P, Q>");
      continue;
    }
    const auto relayed = record("run by-" + job);
    EXPECT_EQ(relayed["verified"], true);
    EXPECT_EQ(relayed["tcu"]["time"], record("run " + job)["tcu"]["time"]);
  }
  EXPECT_EQ(record("run triangles --size 9 --m 4 --via by-strassen")["verified"], true);
  EXPECT_EQ(record("run by-polyeval --size 9 --modulus 17")["verified"], true);
  EXPECT_EQ(record("run by-dft --size 6 --2d --inverse")["verified"], true);
}

TEST_F(Values, AProblemFromRunTimeDataRecursesAndIsItselfAlone) {
  const auto scaling = [](const std::string& side) {
    return matrix_problem<double>(
        {"scaling", "", {{"x", side, "1"}, {"a", "1", "1"}}, {"y", side, "1"}, ""},
        [](const auto& in, const auto& y) { return assess_residual(in[0], in[1], y); });
  };
  const auto plan = [](const Request&, const AnySizes& sizes, AnyOracle& oracle) {
    if (sizes("n") == 1)
      return AnyPlan{{oracle.plan({{{"rows", 1}, {"inner", 1}, {"cols", 1}}, sizes.word})}};
    return AnyPlan{{[half = oracle.recurse(sizes.with("n", sizes("n") / 2), 2)](auto& machine,
                                                                                const Operands& x) {
      for (const tcu::Range rows : tcu::Tiles(x[0].rows(), x[0].rows() / 2))
        half(machine, x[0].slice(rows, tcu::all), x[1], x[2].slice(rows, tcu::all));
    }}};
  };
  const AnyProblem product = catalogue.problem("matrix-product");
  catalogue.add(scaling("n"), product, {"halves", "", "matmul", plan, {}, {}, true});
  EXPECT_EQ(record("run halves --size 8")["verified"], true);
  EXPECT_EQ(record("run halves --size 1073741824 --count-only")["tcu"]["calls"], 1 << 30);
  EXPECT_THROW(catalogue.add(scaling("n"), product, {"other", "", "matmul", plan}), InputError);
  catalogue.add(product, {"idle", "", [](const auto&...) { return AnyPlan(); }});
  test::expect_refusal(said("run idle --size 2"), "has no solver");
  EXPECT_THROW(std::ignore = scaling("hash"), InputError);
  EXPECT_THROW(std::ignore = catalogue.problem("none"), InputError);
}

/// Its sizes can be neither copied nor compared, and its solver's constructor takes anything.
struct Awkward {
  using Sizes = std::vector<std::unique_ptr<int>>;
  struct Solver {
    Solver(const auto& source) : run(source.get()) {}
    std::function<void(tcu::Machine&, tcu::View<float>)> run;
  };
  explicit Awkward(const Request& /*request*/) {}
  static ProblemInfo info() { return {"awkward", "", "", 0, 0, "", ""}; }
  static InstanceInfo describe() { return {}; }
  static Sizes sizes() { return Sizes(3); }
  static std::unique_ptr<Trial> place(tcu::Machine& /*machine*/, const Solver& /*solver*/) {
    return nullptr;
  }
};

TEST_F(Values, ErasureAsksNothingNewOfAProblemsTypes) {
  catalogue.add<Awkward>(
      {"awkward", "", [](const Request&, const Awkward::Sizes& sizes) -> Plan<Awkward> {
         throw InputError(std::to_string(sizes.size()) + " sizes; none is needed");
       }});
  test::expect_refusal(said("run awkward"), "3 sizes");
}

}  // namespace
}  // namespace tandem::experiments
