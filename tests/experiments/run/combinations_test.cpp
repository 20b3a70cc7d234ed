// Features meet here at random. Whatever is added to the catalogue is drawn too.
#include "fixtures/sweeps.hpp"

#include <fmt/format.h>

#include <random>
#include <regex>

namespace tandem::experiments {
namespace {

class Combinations : public test::SweepFolder, public testing::WithParamInterface<unsigned> {
 protected:
  bool one_in(unsigned cases) { return random_() % cases == 0; }
  template <class T = std::string>
  T any_of(const std::vector<T>& choices) {
    return choices[random_() % choices.size()];
  }

  std::string solver_of(const std::string& problem) {
    std::vector<std::string> names;
    for (const Algorithm& algorithm : catalogue.algorithms()) {
      if (algorithm.problem.name == problem) names.push_back(algorithm.name);
    }
    return any_of(names);
  }

  /// A name, and perhaps what solves its instances.
  std::string route_from(const std::string& name) {
    for (const ReductionInfo& reduction : catalogue.problem_reductions()) {
      if (reduction.name == name && one_in(2))
        return name + " --via " + route_from(solver_of(reduction.to));
    }
    return name;
  }

  /// A number, or one of the words that its help offers.
  std::string value_for(const Option& option) {
    if (option.value.empty()) return "";
    static const std::regex offered("([a-z][-a-z0-9]+)(,| or)");
    std::vector<std::string> words;
    for (std::sregex_iterator word(option.help.begin(), option.help.end(), offered), end;
         word != end; ++word)
      words.push_back((*word)[1]);
    return option.value.size() > 3 && !words.empty() ? any_of(words) : any_of({"1", "2", "3", "7"});
  }

  std::string options_of(const std::vector<Option>& options) {
    std::string text;
    for (const Option& option : options) {
      if (one_in(4)) text += " --" + option.name + " " + value_for(option);
    }
    return text;
  }

  std::string machine_options() {
    std::string text = " --latency " + any_of({"0", "100"});
    const std::vector<std::string> extras{
        "--policy " + any_of(catalogue.policies()).name + any_of({"", "", " --block 2"}),
        "--policy " + any_of(catalogue.policies()).name + " --memory " + any_of({"100", "5000"}),
        "--memory " + any_of({"100", "5000"})};
    if (!one_in(4)) text += " " + any_of(extras);
    for (const std::string& option : std::vector<std::string>{
             "--via " + any_of(catalogue.model_reductions()).name,
             "--precision " + any_of(tcu::precisions()).name,
             "--machines " + any_of({"tcu", "weak", "em", "tcu,em", "weak,em"}), "--count-only",
             "--certify", "--accumulate", "--units 3", "--unit systolic"}) {
      if (one_in(7)) text += " " + option;
    }
    return text;
  }

  /// Gives the JSON. A request may be refused, and a narrow unit may spoil an answer. Nothing else
  /// may go wrong.
  std::string in_formats(const std::string& command, const std::vector<std::string>& formats) {
    SCOPED_TRACE("tandem " + command);
    const test::Outcome json = test::tandem_with(command + " --format json", {}, catalogue);
    if (json.status == 2) return "";
    static const std::regex too_few_digits("has spoilt it|may need more");
    EXPECT_TRUE(json.status == 0 ||
                (json.status == 1 && std::regex_search(json.err, too_few_digits)))
        << json.err;
    for (const std::string& format : formats) {
      const test::Outcome other = test::tandem_with(command, {"--format", format}, catalogue);
      EXPECT_EQ(other.status, json.status) << format;
      expect_only_numbers(other.out);
    }
    return json.out;
  }

  static void expect_only_numbers(const std::string& text) {
    EXPECT_NE(text, "");
    for (const char* const word : {" nan", "-nan", ",nan", " inf ", " inf,", ",inf,"})
      EXPECT_EQ(text.find(word), std::string::npos) << text;
  }

  const std::vector<std::string> all_formats{"text", "csv", "markdown", "latex"};

 private:
  std::mt19937 random_{GetParam()};
};

// Two solvers at two sizes make lines that a report compares.
TEST_P(Combinations, EveryRecordPrintsInEveryFormatAndGoesIntoAReport) {
  std::string lines;
  for (int draw = 0; draw < 12; ++draw) {
    const Algorithm algorithm = any_of(catalogue.algorithms());
    const std::string shared = " --m " + any_of({"4", "9", "16"}) +
                               options_of(algorithm.problem.options) + machine_options();
    const std::vector<Option> own(algorithm.options.begin() + std::ssize(algorithm.problem.options),
                                  algorithm.options.end());
    for (const std::string& solver : {route_from(algorithm.name) + options_of(own),
                                      route_from(solver_of(algorithm.problem.name))}) {
      const std::string run = fmt::format("run {}{} --size ", solver, shared);
      lines += in_formats(run + any_of({"1", "2", "5"}), all_formats);
      for (const char* const size : {"6", "9"}) lines += in_formats(run + size, {"text"});
    }
  }
  EXPECT_GE(std::ranges::count(lines, '\n'), 15) << "too few draws were accepted";
  std::filesystem::create_directory(out);
  folder.file("out/results.jsonl", lines);
  const test::Outcome reported = report();
  EXPECT_LE(reported.status, 1) << reported.err;
  for (const auto& file : std::filesystem::directory_iterator(out + "/tables"))
    expect_only_numbers(test::contents_of(file.path()));
}

TEST_P(Combinations, EveryComparisonAndCurvePrintsInEveryFormat) {
  std::string lines;
  for (int draw = 0; draw < 3; ++draw) {
    const Algorithm algorithm = any_of(catalogue.algorithms());
    const std::string shared = " --size " + any_of({"2", "5"}) + " --m " + any_of({"4", "9"}) +
                               options_of(algorithm.problem.options);
    lines += in_formats("curve " + route_from(algorithm.name) + shared, all_formats);
    lines +=
        in_formats("compare " + algorithm.problem.name + shared + machine_options(), all_formats);
  }
  EXPECT_NE(lines, "");
}

INSTANTIATE_TEST_SUITE_P(Seeds, Combinations, testing::Range(1U, 7U));

TEST(Combination, OfAGrowthBoundAndAMemoryThatAloneMeetsItsCondition) {
  const auto outcome =
      test::tandem_with("run attention --size 32 --head-size 32 --memory 4096 --explain");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, testing::HasSubstr("Saha and Ye: NL·D²/M if M ≥ D²"));
  EXPECT_THAT(outcome.out, testing::Not(testing::HasSubstr("steps that it implies")));
}

}  // namespace
}  // namespace tandem::experiments
