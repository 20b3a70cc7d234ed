#include <tandem/experiments/problems/random_entries.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

#include <cmath>

namespace tandem::experiments {
namespace {

nlohmann::json fitted_model(const nlohmann::json& fit, const std::string& name) {
  for (const nlohmann::json& model : fit["models"]) {
    if (model["name"] == name) return model;
  }
  return {};
}

/// Times of a unit with s = 64 and ℓ = 5000, in rows that `write` spells.
std::string timings_of_a_unit(const std::function<std::string(int, int, int, double)>& write,
                              int count = 80) {
  std::string text;
  for (int k = 0; k < count; ++k) {
    const auto side = [k](int which) {
      return static_cast<int>(std::exp2(3 + 8 * RandomEntries(1, 0).fraction(k, which)));
    };
    const double unit =
        std::ceil(side(1) / 64.0) * std::ceil(side(2) / 64.0) * (std::max(side(0), 64) * 64 + 5000);
    text += write(side(0), side(1), side(2), 1e-9 * unit + 1e-5) + "\n";
  }
  return text;
}

std::string plain_timing(int rows, int inner, int cols, double seconds) {
  std::ostringstream row;
  row << rows << ',' << inner << ',' << cols << ',' << seconds;
  return row.str();
}

TEST(Fit, FindsAUnitThatIsThereHoweverItsTableWasSaved) {
  test::Folder folder;
  const auto german = [](int rows, int inner, int cols, double seconds) {
    std::string row = "GPU 1;" + std::to_string(1e3 * seconds) + ";" + std::to_string(cols) + ";" +
                      std::to_string(rows) + ";" + std::to_string(inner) + "\r";
    std::ranges::replace(row, '.', ',');
    return row;
  };
  for (const std::string& text :
       {"rows,inner,cols,seconds\n" + timings_of_a_unit(plain_timing),
        "Timings\n\ndevice;Time (ms);N;M;K\r\n" + timings_of_a_unit(german)}) {
    const auto fit = test::json_of("fit", {folder.file("t.csv", text)});
    const auto model = fitted_model(fit, "tcu+io+launch");
    EXPECT_LT(model["p90_error"], 1e-4);
    EXPECT_EQ(model["parameters"]["s"]["low"], 64);
    EXPECT_NEAR(model["parameters"]["latency"]["best"], 5000, 5);
    EXPECT_NEAR(model["parameters"]["gamma"]["best"], 1e-5, 1e-8);
    EXPECT_GT(fitted_model(fit, "flops")["median_error"], 0.5);
  }
  EXPECT_EQ(test::tandem_with("fit --out " + folder.path("plots"), {folder.path("t.csv")}).status,
            0);
  EXPECT_THAT(test::contents_of(folder.path("plots/fit-tcu-io-launch.svg")),
              testing::HasSubstr("measured"));
}

TEST(Fit, NamesWhatIsWrongWithAFile) {
  test::Folder folder;
  const std::string rows = timings_of_a_unit(plain_timing);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"rows,inner,cols,seconds\n" + timings_of_a_unit(plain_timing, 5),
            "5 timings are too few"},
           {"rows,inner,cols,seconds\n1,1,1,0\n" + rows, ":2: the time must be a positive number"},
           {"rows,inner,cols,seconds\n1.5,1,1,1\n" + rows,
            ":2: rows must be a positive whole number"},
           {"rows,inner,cols,seconds\n1,1,1\n" + rows, ":2: this row has no value for the time"},
           {"rows,inner,cols,time\n" + rows, "the time's unit"},
           {rows, "has no header"}})
    test::expect_refusal(test::tandem_with("fit", {folder.file("t.csv", text)}), cause);
  test::expect_refusal(test::tandem_with("fit"), "--host");
}

/// Forty timings of a `time` in µs. The sides are drawn, unless `fixed` has them.
std::string drawn_timings(const std::function<double(double, double, double)>& time,
                          std::array<int, 3> fixed = {}) {
  std::string text = "rows,inner,cols,us\n";
  for (int k = 0; k < 40; ++k) {
    std::array<int, 3> x = fixed;
    for (int which = 0; int& side : x) {
      if (const double drawn = RandomEntries(2, 0).fraction(k, which++); side == 0)
        side = static_cast<int>(std::exp2(3 + 8 * drawn));
    }
    text += plain_timing(x[0], x[1], x[2], time(x[0], x[1], x[2])) + "\n";
  }
  return text;
}

TEST(Fit, SaysWhatTheDataLeaveOpenAndPrintsNoInfinity) {
  test::Folder folder;
  const auto calls = [](double /*rows*/, double inner, double cols) {
    return std::ceil(inner / 32) * std::ceil(cols / 32);
  };
  const auto unit = [&](double rows, double inner, double cols) {
    return calls(rows, inner, cols) * (std::max(rows, 32.0) * 32 + 900);
  };
  const auto flops = [](double rows, double inner, double cols) { return rows * inner * cols; };
  for (const auto& [text, said] : std::vector<std::pair<std::string, std::string>>{
           {drawn_timings(unit), "The data fix s and ℓ"},
           {drawn_timings(calls), "do not fix ℓ,"},
           {drawn_timings(unit, {512, 0, 0}), "do not fix ℓ,"},
           {drawn_timings([](double, double, double) { return 5; }), "do not fix s or ℓ,"},
           {drawn_timings(flops), "do not fix s"},
           {drawn_timings(flops, {64, 64, 64}), "only 1 shape,"}}) {
    const std::string path = folder.file("t.csv", text);
    const auto fit = test::json_of("fit", {path});
    EXPECT_THAT(fit["conclusion"].get<std::string>(), testing::HasSubstr(said));
    for (const std::string format : {"text", "json", "csv", "markdown", "latex"})
      EXPECT_THAT(test::tandem_with("fit --format " + format, {path}).out,
                  testing::Not(testing::ContainsRegex("inf|nan")));
  }
}

TEST(Fit, ABatchIsThatManyProductsInOneLaunch) {
  test::Folder folder;
  const auto batched = [](int rows, int inner, int cols, double /*seconds*/) {
    const int batch = 1 + rows % 7;
    return plain_timing(rows, inner, cols, 1e-5 + 2e-12 * batch * rows * inner * cols) + "," +
           std::to_string(batch);
  };
  const auto fit = test::json_of(
      "fit",
      {folder.file("t.csv", "rows,inner,cols,seconds,batch_count\n" + timings_of_a_unit(batched))});
  const auto parameters = fitted_model(fit, "flops+io+launch")["parameters"];
  EXPECT_NEAR(parameters["alpha"]["best"], 2e-12, 1e-15);
  EXPECT_NEAR(parameters["gamma"]["best"], 1e-5, 1e-8);
}

TEST(Fit, MeetsItsFiguresOnPublicTimingsAndDoesNotClaimToKnowTheUnit) {
  if (!std::filesystem::exists(TANDEM_TEST_DATA "/timings")) GTEST_SKIP() << "no " TANDEM_TEST_DATA;
  for (const std::string device : {"tpu-v4", "v100", "t4", "a100", "h100"}) {
    const auto fit = test::json_of("fit", {TANDEM_TEST_DATA "/timings/" + device + ".csv"});
    EXPECT_LE(fitted_model(fit, "tcu+io+launch")["median_error"], 0.15) << device;
    EXPECT_LE(fitted_model(fit, "tcu+io+launch")["p90_error"], 0.4) << device;
    EXPECT_THAT(fit["conclusion"].get<std::string>(), testing::HasSubstr("do not fix")) << device;
  }
}

}  // namespace
}  // namespace tandem::experiments
