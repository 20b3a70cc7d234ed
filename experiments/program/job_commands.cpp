#include <tandem/experiments/formulas/formula_text.hpp>
#include <tandem/experiments/print/comparison_text.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/print/record_text.hpp>
#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/program/progress_bar.hpp>
#include <tandem/experiments/program/run_files.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments::detail {
namespace {

/// An entry may have an option of this name, and then keeps it.
bool wants_explanation(const Invocation& given) {
  return given.text("explain") && !given.catalogue.has_option("explain");
}

/// From every option but the command's `own`.
Request request_of(const Invocation& given, std::string_view own) {
  OptionValues values = given.values;
  if (wants_explanation(given)) values.erase("explain");
  std::erase_if(values, [&](const auto& value) { return is_listed(value.first, own); });
  return request_from(given.catalogue, given.algorithm, given.words, values);
}

/// Calls `work(observer)`, and meanwhile shows its notes and its progress on the console.
template <class Work>
auto observed(const Invocation& given, const Work& work) {
  const Console& console = given.console;
  ProgressBar bar(console.err);
  Observer observer = given.caller.observer;
  observer.on_note = [&](std::string_view note) {
    bar.erase();
    console.say(note);
  };
  if (console.err_is_terminal) {
    observer.on_progress = [&](std::string_view machine, std::optional<double> done) {
      bar.update(machine, done);
    };
  }
  return work(observer);
}

int conclude(const Invocation& given, const auto& subject, Format format,
             const std::vector<std::string>& failures, std::vector<std::string> notes = {}) {
  const auto text = [&] {
    if constexpr (requires { explained(subject); }) {
      if (wants_explanation(given)) return explained(subject);
    }
    return to_text(subject);
  };
  given.console.print(format == Format::text ? text()
                                             : formatted(format, subject, [](const auto& x) {
                                                 return with_context(x);
                                               }));
  notes.insert(notes.end(), failures.begin(), failures.end());
  if (given.caller.on_result) given.caller.on_result(text(), table_of(subject), notes);
  for (const std::string& note : notes) given.console.say(note);
  return failures.empty() ? exit_status::done : exit_status::check_failed;
}

int run_command(const Invocation& given) {
  const Request request = request_of(given, "format,output,trace");
  const std::optional<std::string> output = given.text("output");
  const std::optional<std::string> trace = given.text("trace");
  if (request.count_only && output)
    throw InputError("--count-only computes no answer for --output to write; drop one of them");
  const Format format = format_of(given);
  RunFiles files(request, given.catalogue.find(request.algorithm, request.via), output, trace);
  const Record record = observed(given, [&](Observer& observer) {
    files.attach_to(observer);
    return run(given.catalogue, request, observer);
  });

  if (record.failures.empty()) files.commit();
  const int status = conclude(given, record, format, record.failures);
  for (const auto& path : {output, trace}) {
    if (path && status != exit_status::done)
      given.console.say(*path + " is not written, since a check failed");
  }
  return status;
}

int compare_command(const Invocation& given) {
  // Paging takes time for every access, which sizes that need --count-only do not allow.
  const std::string list =
      given.text("policy").value_or(given.text("count-only") ? "theorem" : "theorem,lru,opt");
  std::vector<Policy> policies;
  for (const std::string_view item : split_list(list)) {
    const Policy policy = policy_named(given.catalogue.policy(item).name);
    if (std::ranges::count(policies, policy) == 0) policies.push_back(policy);
  }
  const Request request = request_of(given, "format,policy");
  const Format format = format_of(given);
  const Comparison found = observed(given, [&](const Observer& observer) {
    return compare(given.catalogue, request, policies, observer);
  });
  return conclude(given, found, format, found.failures(),
                  format == Format::json ? refusals_in(found) : std::vector<std::string>());
}

int curve_command(const Invocation& given) {
  const Request request = request_of(given, "format,memory");
  const std::optional<std::string> list = given.text("memory");
  Memories memories{.all = list == "all"};
  if (list && !memories.all) {
    for (const std::string_view item : split_list(*list))
      memories.chosen.push_back(integer_option("memory", item, 1));
  }
  const Format format = format_of(given);
  const Curve found = observed(given, [&](const Observer& observer) {
    return curve(given.catalogue, request, memories, observer);
  });
  return conclude(given, found, format, found.record.failures);
}

int formula_command(const Invocation& given) {
  const Format format = format_of(given);
  const auto is_set = [&](const char* option) {
    return given.text(option) || given.text("preset");
  };
  const CostFormulas found =
      find_formulas(given.catalogue, {request_of(given, "format"), is_set("m"), is_set("latency"),
                                      false, given.caller.has_slow_instructions});
  return conclude(given, found, format, found.failures);
}

}  // namespace

std::vector<Command> job_commands() {
  const Option files{
      "FILE", "",
      "The input, or - for standard input; 'tandem list' shows what each algorithm takes"};
  std::vector<Option> execution = request_options(OptionGroup::execution);
  execution.insert(execution.begin(),
                   {"explain", "",
                    "Add to the text every bound and check, with a sentence on how it was found"});
  const std::vector<Option> io = request_options(OptionGroup::io_machine);
  Command run{
      "run",
      "Run an algorithm, verify it, and print its costs",
      {"run closure data/europe.txt --m 16", "run matmul --size 64 --m 256 --latency 100 --explain",
       "run matmul --size 100 --inner 20 --word complex --format json",
       "run closure --size 200 --degree 1.5 --machines tcu --output reachable.mtx",
       "run matmul --size 1048576 --preset tpu-v1 --count-only",
       "run matmul --size 64 --policy lru --memory 4096 --block 16 --disk .",
       "run boolmul --size 40 --m 16 --via squaring --via strassen"},
      run_command,
      files,
      execution,
      true,
      io};
  run.options.push_back({"output", "FILE", "Write the answer here if every check passes"});
  run.io_options.push_back(
      {"trace", "FILE",
       "Write the word accesses: for Dinero, or for libCacheSim if the name has .oracleGeneral"});

  Command compare{
      "compare",
      "Run every solver of a problem, which an algorithm may stand for, on one instance",
      {"compare closure data/europe.txt --m 16",
       "compare matmul --size 64 --policy theorem --format latex",
       "compare dft --size 1048576 --count-only --format csv"},
      compare_command,
      files,
      execution,
      true,
      io};
  *std::ranges::find(compare.io_options, "policy", &Option::name) = {
      "policy", "LIST", "Policies, with commas between (default theorem,lru,opt)"};

  return {
      run,
      compare,
      {"curve",
       "Show an algorithm's LRU misses for every M, from one pass",
       {"curve matmul --size 64 --block 4", "curve dft --size 1024 --m 16 --memory 48,100,1000"},
       curve_command,
       files,
       {{"memory", "LIST",
         "The values of M, with commas between, or all for every M at which the misses fall "
         "(default: powers of two)"},
        {"block", "WORDS", "B, the words in one transfer (default 1)"},
        request_option("certify")},
       true},
      {"formula",
       "Find an algorithm's costs as exact formulas in N, s = √m and ℓ. With --m or --latency, "
       "they are for that value",
       {"formula closure", "formula matmul --m 256 --format latex"},
       formula_command,
       {"FILE", "", "Not for this command, whose instances are generated"},
       {request_option("accumulate"),
        request_option("precision"),
        request_option("machines"),
        {"count-only", "", "Changes nothing, since formulas are always counted without data"}},
       true,
       {{"memory", "WORDS", "M, the internal memory (default 3m). It also fixes m"}}}};
}

}  // namespace tandem::experiments::detail
