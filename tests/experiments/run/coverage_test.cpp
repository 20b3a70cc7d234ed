// A correct algorithm is never failed by a bound that does not cover it.
#include <tandem/algorithms/matmul.hpp>
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/problems/sequences/polynomial_values.hpp>
#include <tandem/reductions/bounds/memberships.hpp>

#include "fixtures/sweeps.hpp"

namespace tandem::experiments {
namespace {

using testing::HasSubstr;
using Reals = tcu::View<double>;

/// y(i) = A(i, 0) + ... + A(i, i), which needs only the lower triangle.
template <Structure structure>
struct RowSums : MatrixProblem<RowSums<structure>, 1, double> {
  using MatrixProblem<RowSums, 1, double>::MatrixProblem;
  static MatrixSpec spec() {
    return {"row-sums", "", {{"A", "N", "N", structure}}, {"y", "N", "1"}, "plain loops"};
  }
  static Assessment check(const auto& in, const auto& y) {
    for (tcu::Index i = 0; i < y.shape.rows; ++i) {
      double sum = 0;
      for (tcu::Index j = 0; j <= i; ++j) {
        sum += in[0].entry(i, j);
        const double mirrored = structure == Structure::symmetric ? in[0].entry(i, j) : 0;
        if (structure != Structure::general && j < i && in[0].entry(j, i) != mirrored)
          return {"the input lacks its structure"};
      }
      if (sum != y.entry(i, 0)) return {"a sum is wrong"};
    }
    return {};
  }
};

void sum_by_folds(tcu::Machine& machine, Reals a, Reals y) {
  for (tcu::Index i = 0; i < a.rows(); ++i)
    machine.fold(std::plus<>(), 0.0, a({i, i + 1}, {0, i + 1}), y.row(i));
}

void sum_by_columns(tcu::Machine& machine, Reals a, Reals y) {
  const auto sums = machine.reserve<double>(y.shape());
  machine.fill(0.0, sums);
  for (tcu::Index j = 0; j < a.cols(); ++j) {
    const Reals part = sums({j, a.rows()}, tcu::all).reversed();
    machine.map(std::plus<>(), part, a({j, a.rows()}, {j, j + 1}).reversed(), part);
  }
  machine.copy<double>(sums, y);
}

void sum_by_gathers(tcu::Machine& machine, Reals a, Reals y) {
  for (tcu::Index i = 0; i < a.rows(); ++i) {
    const auto indices = machine.reserve<tcu::Integer>({1, i + 1});
    const auto row = machine.reserve<double>({1, i + 1});
    for (tcu::Index j = 0; j <= i; ++j) machine.store(i * a.cols() + j, indices.col(j));
    machine.gather<double>(a, indices, row);
    machine.fold(std::plus<>(), 0.0, Reals(row), y.row(i));
  }
}

class Coverages : public test::SweepFolder {
 protected:
  template <Structure structure = Structure::general>
  void add_sums(void (*solve)(tcu::Machine&, Reals, Reals) = sum_by_folds, bool oblivious = true) {
    catalogue = builtin_catalogue();
    catalogue.add<RowSums<structure>>(
        {.name = "sums",
         .summary = "",
         .plan = [solve](const Request&,
                         const MatrixSizes&) { return Plan<RowSums<structure>>{solve}; },
         .oblivious = oblivious});
  }

  nlohmann::json record_of(const std::string& options, int status = 0) {
    const auto outcome = test::tandem_with("run " + options + " --format json", {}, catalogue);
    EXPECT_EQ(outcome.status, status) << outcome.err;
    return nlohmann::json::parse(outcome.out);
  }

  void add_product(const std::string& name, void (*solve)(tcu::Machine&, Reals, Reals, Reals)) {
    catalogue.add(test::matmul_variant(name, [=](const Request&, test::ProductPlan& plan) {
      plan = {
          {[solve]<class T>(tcu::Machine& machine, tcu::View<T> a, tcu::View<T> b, tcu::View<T> c) {
            if constexpr (std::same_as<T, double>) solve(machine, a, b, c);
          }}};
    }));
  }
};

TEST_F(Coverages, CountOnlyTheWordsThatARunNeeds) {
  for (const auto solve : {sum_by_folds, sum_by_columns, sum_by_gathers}) {
    add_sums(solve);
    const auto record = record_of("sums --size 70");
    EXPECT_EQ(record["em"]["ios"], 70 * 71 / 2 + 70);
    EXPECT_EQ(record["transfer"]["lower_bound"], 70 * 71 / 2 + 70);
    EXPECT_THAT(record["transfer"]["covers"].get<std::string>(),
                HasSubstr("same words as this run"));
  }
  add_sums();
  for (const std::string options : {"--count-only", "--policy lru", "--policy opt",
                                    "--machines weak", "--via large-to-small"}) {
    EXPECT_EQ(record_of("sums --size 70 " + options)["transfer"]["lower_bound"], 2555) << options;
  }
  EXPECT_EQ(test::tandem_with("curve sums --size 70", {}, catalogue).status, 0);
}

TEST_F(Coverages, LeaveOutTheWordsThatCannotBeFollowedAndSaySo) {
  // Without data, nothing shows that it is wrong to sum only the first row.
  add_sums([](tcu::Machine& machine, Reals a, Reals y) { sum_by_gathers(machine, a.row(0), y); });
  for (const std::string machines : {"tcu,weak,em", "tcu", "weak"}) {
    const auto record = record_of("sums --size 70 --count-only --machines " + machines);
    EXPECT_EQ(record["transfer"]["lower_bound"], 0) << machines;
    EXPECT_EQ(record["io_bounds"][0]["ios"], 0) << machines;
    EXPECT_THAT(record["warnings"].dump(), HasSubstr("all 4,970 words of its input and output"));
  }
}

/// Keeps what is under the diagonal, and puts −1000 elsewhere.
struct Mask : MatrixProblem<Mask, 1, double> {
  using MatrixProblem::MatrixProblem;
  static MatrixSpec spec() {
    return {"mask", "", {{"A", "N", "N"}}, {"B", "N", "N"}, "plain loops"};
  }
  static Assessment check(const auto& in, const auto& b) {
    for (tcu::Index i = 0; i < b.shape.rows; ++i) {
      for (tcu::Index j = 0; j < b.shape.cols; ++j) {
        if (b.entry(i, j) != (j < i ? in[0].entry(i, j) : -1000)) return {"an entry is wrong"};
      }
    }
    return {};
  }
};

TEST_F(Coverages, LeaveOutPlacedConstantsAndAnInputThatTheAnswerDoesNotNeed) {
  const auto solve = [](tcu::Machine& machine, Reals a, Reals b) {
    machine.place([](tcu::Index, tcu::Index) { return -1000.0; }, b);
    for (tcu::Index i = 1; i < a.rows(); ++i)
      machine.copy(a({i, i + 1}, {0, i}), b({i, i + 1}, {0, i}));
  };
  catalogue.add<Mask>(
      {"masked", "", [=](const Request&, const MatrixSizes&) { return Plan<Mask>{solve}; }});
  EXPECT_EQ(record_of("masked --size 32")["transfer"]["lower_bound"], 32 * 31);
  EXPECT_EQ(record_of("masked --size 1")["transfer"]["lower_bound"], 0);
  EXPECT_EQ(test::tandem_with("check masked", {}, catalogue).status, 0);

  sweep("algorithm = 'masked'\nsize = [2, 16, 32]");
  report();
  EXPECT_THAT(
      test::contents_of(out + "/report.html"),
      testing::ContainsRegex("2 of the rows of masked came with a warning.*rest on a promise"));
}

TEST_F(Coverages, GiveNoAllowanceToARunThatReadsNothing) {
  add_sums([](tcu::Machine& machine, Reals, Reals y) { machine.fill(0.0, y); });
  EXPECT_THAT(record_of("sums --size 70 --count-only", 1)["failures"][0].get<std::string>(),
              testing::AllOf(HasSubstr("70 I/Os are below the lower bound of 4,970"),
                             HasSubstr("a word holds one operand or one partial sum")));
}

TEST_F(Coverages, ADeclaredStructureShapesTheGeneratorTheReaderAndTheBound) {
  const std::string full = folder.file("full.csv", "1,2\n3,4\n");
  const auto expect_structure = [&](const std::string& fitting, const std::string& cause) {
    const auto record = record_of("sums --size 70");
    EXPECT_EQ(record["input"]["words"], 70 * 71 / 2);
    EXPECT_EQ(record["transfer"]["formula"], "their S words, where S = 2555");
    EXPECT_EQ(record_of("sums " + folder.file("fits.csv", fitting))["verified"], true);
    test::expect_refusal(test::tandem_with("run sums", {full}, catalogue), cause);
  };
  add_sums<Structure::symmetric>();
  expect_structure("1,3\n3,4\n", "A must be symmetric, but the entry in row 1 and column 2");
  add_sums<Structure::lower_triangular>();
  expect_structure("1,0\n3,4\n", "A must be lower triangular, but the entry in row 1 and column 2");
}

TEST_F(Coverages, HornersRuleTakesAThirdMoreThanTheBoundOnTime) {
  const auto horner = []<class T>(tcu::Machine& machine, tcu::View<T> a, tcu::View<T> x,
                                  tcu::View<T> y) {
    tcu::View<T> sum = a.col(a.cols() - 1).broadcast(x.shape());
    for (tcu::Index k = a.cols() - 2; k >= 0; sum = y, --k)
      machine.map([](T s, T point, T c) { return s * point + c; }, sum, x,
                  a.col(k).broadcast(x.shape()), y);
  };
  catalogue.add<PolynomialValues>(
      {"horner", "", [=](const Request&, const PolynomialSizes& sizes) {
         return Plan<PolynomialValues>{
             {horner},
             {.classes = {reductions::as_pointwise_evaluation(sizes.coefficients, sizes.points)}}};
       }});
  const auto record = record_of("horner --size 100 --points 100 --m 16");
  EXPECT_EQ(record["weak"]["time"], 9900);
  // Of the 99 steps for a point, 49 pairs could each save half a step.
  EXPECT_EQ(record["time_lower_bound"]["time"], 9900 - 2450 - 50);
}

TEST_F(Coverages, ASumThatGoesIntoOneProductForcesNoStep) {
  const auto forced = [](reductions::ProductShape shape) {
    return (*reductions::as_fast_product(algorithms::Scheme::named("strassen"), 1, shape))("G");
  };
  EXPECT_EQ(forced({2, 2, 2}), 0);
  EXPECT_EQ(forced({2, 8, 2}), 0);
  EXPECT_EQ(forced({2, 2, 4}), 5);
  EXPECT_EQ(forced({4, 4, 4}), 40);
}

TEST_F(Coverages, ASkippedCertificateIsNamedEverywhereAndCanBeHad) {
  catalogue.add(test::matmul_variant("plain", [](const Request&, test::ProductPlan&) {}));
  // With m = 1 it takes about 2·260³ steps, which is over 2²⁵.
  const std::string run = "plain --size 260 --m 1 --count-only";
  const auto skipped = record_of(run);
  EXPECT_EQ(skipped["transfer"]["source"], "input and output");
  EXPECT_THAT(skipped["certificate_skipped"].get<std::string>(), HasSubstr("--certify"));
  for (const std::string format : {"text", "csv", "markdown", "latex"}) {
    EXPECT_THAT(test::tandem_with("run " + run, {"--format", format}, catalogue).out,
                HasSubstr("input and output (certificate skipped)"));
  }
  sweep("algorithm = 'plain'\nsize = [16, 260]\nm = 1\ncount-only = true");
  report();
  EXPECT_EQ(table("runs").at(0).at("bound from"), "certificate");
  EXPECT_EQ(table("runs").at(1).at("bound from"), "input and output (certificate skipped)");

  EXPECT_THAT(
      record_of(run + " --certify --max-memory 1M")["certificate_skipped"].get<std::string>(),
      HasSubstr("--max-memory"));
  const auto claimed = record_of("matmul --size 16 --m 4 --certify");
  EXPECT_FALSE(claimed.contains("certificate_skipped"));
  EXPECT_THAT(claimed["io_bounds"].dump(), HasSubstr("W = 4096, P = 512, C = 256, S = 768"));
}

/// Takes the words out of a machine through a map's function, where nobody sees it.
std::vector<double> smuggled(tcu::Machine& machine, Reals from, Reals scratch) {
  std::vector<double> words;
  machine.map([&words](double x) { return words.emplace_back(x); }, from, scratch);
  return words;
}

template <bool stores>
void multiply_on_the_host(tcu::Machine& machine, Reals a, Reals b, Reals c) {
  const auto x = smuggled(machine, a, c);
  const auto y = smuggled(machine, b, c);
  const tcu::Index n = a.rows();
  const auto entry = [&](tcu::Index i, tcu::Index j) {
    double sum = 0;
    for (tcu::Index k = 0; k < n && !x.empty(); ++k) sum += x[i * n + k] * y[k * n + j];
    return sum;
  };
  if (!stores) return machine.place(entry, c);
  for (tcu::Index k = 0; k < n * n; ++k) machine.store(entry(k / n, k % n), c.at(k / n, k % n));
}

TEST_F(Coverages, WordsFromTheHostAreCountedAndMustNotFollowTheInput) {
  add_product("places", multiply_on_the_host<false>);
  add_product("stores", multiply_on_the_host<true>);
  const auto record = record_of("places --size 8 --machines tcu");
  EXPECT_EQ(record["host_words"], nlohmann::json({{"placed", 64}, {"loaded", 0}}));
  EXPECT_THAT(record["warnings"].dump(), HasSubstr("rest on a promise"));
  for (const std::string name : {"places", "stores"}) {
    const auto outcome = test::tandem_with("check " + name, {}, catalogue);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("change with the input"));
  }
  EXPECT_EQ(record_of("scan --size 100 --m 16")["host_words"]["placed"], 16);
  EXPECT_EQ(record_of("matmul --size 8")["host_words"]["placed"], 0);
  EXPECT_TRUE(record_of("scan --size 100 --count-only")["host_words"]["placed"].is_null());
}

TEST_F(Coverages, WhereAConstantGoesMustNotFollowTheInputButItMayBeRandom) {
  add_product("marks", [](tcu::Machine& machine, Reals a, Reals b, Reals c) {
    const auto marks = machine.allocate<double>(a.shape());
    const auto x = smuggled(machine, a, marks);
    const auto largest = std::ranges::max_element(x) - x.begin();
    machine.place([](tcu::Index, tcu::Index) { return 1.0; },
                  Reals(marks).at(largest / a.cols(), largest % a.cols()));
    algorithms::matmul(machine, a, b, c);
  });
  EXPECT_THAT(test::tandem_with("check marks", {}, catalogue).err,
              HasSubstr("change with the input"));
  add_product("draws", [](tcu::Machine& machine, Reals a, Reals b, Reals c) {
    static double drawn = 0;
    machine.place([](tcu::Index, tcu::Index) { return ++drawn; }, c);
    algorithms::matmul(machine, a, b, c);
  });
  EXPECT_EQ(test::tandem_with("check draws", {}, catalogue).status, 0);
}

TEST_F(Coverages, ARunThatLoadsItsInputRestsOnAPromise) {
  add_sums(
      [](tcu::Machine& machine, Reals a, Reals y) {
        for (tcu::Index i = 0; i < a.rows(); ++i) {
          double sum = 0;
          for (tcu::Index j = 0; j <= i; ++j) sum += machine.load(a.at(i, j));
          machine.store(sum, y.row(i));
        }
      },
      false);
  const auto record = record_of("sums --size 10");
  EXPECT_EQ(record["host_words"]["loaded"], 55);
  EXPECT_THAT(record["warnings"].dump(),
              HasSubstr("loads 55 words, and its input has 100, so its counts rest on a promise"));
  EXPECT_THAT(record["certificate_skipped"].get<std::string>(), HasSubstr("load"));
}

}  // namespace
}  // namespace tandem::experiments
