#include <tandem/experiments/program/arguments.hpp>
#include <tandem/experiments/program/options.hpp>
#include <tandem/experiments/sweep/workers.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/experiments/text/version.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace tandem::experiments::detail {
namespace {

constexpr const char* footer = R"(Examples:
  tandem run closure data/europe.txt --m 16
  tandem run matmul --size 64 --m 256 --latency 100
  tandem run matmul --size 100 --inner 20 --word complex --format json
  tandem run closure --size 200 --degree 1.5 --machines tcu --output reachable.mtx
  tandem run matmul --size 1048576 --preset tpu-v1 --count-only
  tandem run dft --size 1000 --m 64 --unit systolic
  tandem run matmul --size 64 --policy lru --memory 4096 --block 16 --disk .
  tandem run gauss --size 40 --m 16 --policy opt --trace gauss.oracleGeneral
  tandem compare matmul --size 64 --format markdown
  tandem curve matmul --size 64 --block 4
  tandem run dft --size 4096 --via complex-to-real
  tandem run boolmul --size 40 --m 16 --via squaring --via strassen
  tandem check triangles
  tandem list

Experiments:
  tandem sweep SPEC.toml --out DIR && tandem report DIR
  tandem reproduce --out DIR

Exit status: 0 done; 1 a verification or a bound failed; 2 bad usage, bad input or a refused size;
3 the system failed.)";

constexpr const char* io_group = "Options of the I/O machine";

const Option output_format{"format", "FORMAT", "text, json, csv, markdown or latex (default text)"};

void add_run_options(Options& options) {
  options.add(request_options(OptionGroup::execution));
  options.add({{"output", "FILE", "Write the answer here if every check passes"}});
  options.add(request_options(OptionGroup::io_machine), io_group);
  options.add({{"trace", "FILE",
                "Write the word accesses: for Dinero, or for libCacheSim if the name has "
                ".oracleGeneral"}},
              io_group);
}

void add_compare_options(Options& options) {
  std::vector<Option> io = request_options(OptionGroup::io_machine);
  std::ranges::replace_if(
      io, [](const Option& option) { return option.name == "policy"; },
      Option{"policy", "LIST", "Policies, with commas between (default theorem,lru,opt)"});
  options.add(request_options(OptionGroup::execution));
  options.add(io, io_group);
}

void add_curve_options(Options& options) {
  options.add({{"memory", "LIST",
                "The values of M, with commas between, or all for every M at which the misses "
                "fall (default: powers of two)"},
               {"block", "WORDS", "B, the words in one transfer (default 1)"}});
  for (const Option& option : request_options(OptionGroup::execution)) {
    if (option.name == "certify") options.add({option});
  }
}

/// Adds each option of the problems and algorithms once.
void add_problem_options(Options& options, const Catalogue& catalogue) {
  std::vector<Option> distinct;
  std::map<std::string, std::vector<std::string>> users;
  for (const auto& [user, own] : catalogue.options()) {
    for (const Option& option : own) {
      const auto known = std::find_if(distinct.begin(), distinct.end(), [&](const Option& other) {
        return other.name == option.name;
      });
      if (known == distinct.end()) {
        distinct.push_back(option);
      } else if (known->help != option.help) {
        known->help = "Differs between them; see 'tandem list'";
      }
      users[option.name].emplace_back(user);
    }
  }
  for (const Option& option : distinct)
    options.add({option}, fmt::format("Options of {}", fmt::join(users.at(option.name), ", ")));
}

Format format_of(const Options& options) {
  return static_cast<Format>(choice_option("format", options.text("format").value_or("text"),
                                           {"text", "json", "csv", "markdown", "latex"}));
}

ListCommand list_command(const Options& options) {
  return {std::array{Format::text, Format::json, Format::dot}.at(
      choice_option("format", options.text("format").value_or("text"), {"text", "json", "dot"}))};
}

std::string names_in(const Catalogue& catalogue) {
  std::vector<std::string_view> names;
  for (const Algorithm& algorithm : catalogue.algorithms()) names.emplace_back(algorithm.name);
  return fmt::format("{}", fmt::join(names, ", "));
}

/// A command that takes an algorithm and an instance.
class JobCommand {
 public:
  JobCommand(CLI::App& command, const Catalogue& catalogue, void (*add_own_options)(Options&))
      : command_(command), catalogue_(catalogue), options_(command) {
    command.add_option("ALGORITHM", algorithm_, names_in(catalogue))->type_name("");
    options_.add_words(
        "FILE", "The input, or - for standard input; 'tandem list' shows what each algorithm takes",
        files_);
    options_.add(request_options(OptionGroup::job));
    options_.add({output_format});
    add_own_options(options_);
    options_.add(request_options(OptionGroup::reading), "Options for input files");
    add_problem_options(options_, catalogue);
  }
  JobCommand(const JobCommand&) = delete;
  JobCommand& operator=(const JobCommand&) = delete;

  [[nodiscard]] const Options& options() const { return options_; }

  /// From every option but the command's `own`.
  [[nodiscard]] Request request(std::initializer_list<const char*> own) const {
    if (algorithm_.empty()) {
      throw InputError(command_.get_name() + " needs an algorithm; 'tandem list' shows them");
    }
    OptionValues values = options_.values();
    for (const char* name : own) values.erase(name);
    return request_from(catalogue_, algorithm_, files_, values);
  }

 private:
  CLI::App& command_;
  const Catalogue& catalogue_;
  Options options_;
  std::string algorithm_;
  std::vector<std::string> files_;
};

RunCommand run_command(const JobCommand& command) {
  const Options& options = command.options();
  const Request request = command.request({"format", "output", "trace"});
  if (request.count_only && options.text("output"))
    throw InputError("--count-only computes no answer for --output to write; drop one of them");
  return {request, format_of(options), options.text("output"), options.text("trace")};
}

CompareCommand compare_command(const JobCommand& command, const Catalogue& catalogue) {
  // Paging takes time for every access, which sizes that need --count-only do not allow.
  const std::string list = command.options().text("policy").value_or(
      command.options().text("count-only") ? "theorem"
                                           : fmt::format("{}", fmt::join(policy_names, ",")));
  std::vector<Policy> policies;
  for (const std::string_view item : split_list(list)) {
    const Policy policy = policy_named(catalogue.policy(item).name);
    if (std::ranges::count(policies, policy) == 0) policies.push_back(policy);
  }
  if (policies.empty())
    throw InputError("--policy names none; choose some of theorem, lru and opt");
  return {command.request({"format", "policy"}), policies, format_of(command.options())};
}

CurveCommand curve_command(const JobCommand& command) {
  const Request request = command.request({"format", "memory"});
  const std::optional<std::string> list = command.options().text("memory");
  Memories memories{.all = list == "all"};
  if (list && !memories.all) {
    for (const std::string_view item : split_list(*list))
      memories.chosen.push_back(integer_option("memory", item, 1));
  }
  return {request, memories, format_of(command.options())};
}

void add_sweep_options(Options& options) {
  options.add({{"out", "DIR", "The folder of the results. Points that it has are not run again"},
               {"jobs", "J", "How many points run at a time (default: one for each processor)"},
               {"max-memory", "SIZE",
                "For all of those together, such as 4G (default: all that there is)"}});
}

SweepSettings sweep_settings(const Options& options, const Shard& shard) {
  SweepSettings settings{options.text("out").value_or(""),
                         options.integer("jobs", 1).value_or(usable_processors()), shard};
  if (settings.folder.empty()) throw InputError("the results need a folder; give --out DIR");
  if (const auto size = options.text("max-memory")) {
    settings.budget.chosen = bytes_option("max-memory", *size);
  } else if (shard.neighbours > 1) {
    settings.budget.chosen = settings.budget.bytes() / static_cast<double>(shard.neighbours);
  }
  return settings;
}

SweepCommand sweep_command(const Options& options, const std::vector<std::string>& specs) {
  if (specs.size() != 1)
    throw InputError("sweep takes one spec; write 'tandem sweep SPEC.toml --out DIR'");
  const auto shard = options.text("shard");
  return {specs.front(), sweep_settings(options, shard ? parse_shard(*shard)
                                                       : shard_from_environment(std::getenv))};
}

FitCommand fit_command(const Catalogue& catalogue, const Options& options,
                       const std::vector<std::string>& files) {
  if (files.size() != (options.text("host") ? 0 : 1))
    throw InputError(
        "fit takes one file of timings; give it one, or --host to measure this computer");
  return {files.empty() ? std::nullopt : std::optional(files.front()),
          request_from(catalogue, "", {}, options.values()).reading, options.text("out"),
          format_of(options)};
}

}  // namespace

Command parse_arguments(const Catalogue& catalogue, const std::vector<std::string>& arguments) {
  CLI::App app(
      "Runs one algorithm on the (m,ℓ)-TCU, the weak TCU and the external-memory machine,\n"
      "and puts their costs side by side.",
      "tandem");
  app.footer(footer);
  app.require_subcommand(0, 1);
  app.set_version_flag("--version", fmt::format("tandem {}\n", version()), "Print the version");

  JobCommand run(*app.add_subcommand("run", "Run an algorithm, verify it, and print its costs"),
                 catalogue, add_run_options);
  JobCommand compare(
      *app.add_subcommand(
          "compare",
          "Run every solver of a problem, which an algorithm may stand for, on one instance"),
      catalogue, add_compare_options);
  JobCommand curve(
      *app.add_subcommand("curve", "Show an algorithm's LRU misses for every M, from one pass"),
      catalogue, add_curve_options);

  std::vector<std::string> paths;
  Options sweep(*app.add_subcommand("sweep", "Run every point of a grid, and keep the records"));
  sweep.add_words("SPEC", "A TOML file. Its keys are the options of run, and a list is an axis",
                  paths);
  add_sweep_options(sweep);
  sweep.add({{"shard", "I/N", "Run part I of N, from 0 (default: as Slurm or mpirun says)"}});

  Options report(*app.add_subcommand("report", "Make tables and plots from the records of sweeps"));
  report.add_words("DIR", "Folders that sweeps wrote. The report goes into the first", paths);

  Options reproduce(
      *app.add_subcommand("reproduce", "Check every claim of the paper, and write a report"));
  add_sweep_options(reproduce);
  reproduce.add({{"quick", "", "Leave out the largest runs on data"},
                 {"seed", "S", "The first of the seeds (default 1)"}});

  Options fit(*app.add_subcommand(
      "fit", "Fit the paper's model and plain ones to measured times of products"));
  fit.add_words("FILE", "A table with the columns rows, inner, cols and seconds", paths);
  fit.add({{"host", "", "Measure this computer's BLAS, in place of a file"},
           {"out", "DIR", "Draw measured against predicted times into this folder"},
           output_format});
  for (const Option& option : request_options(OptionGroup::reading)) {
    if (option.name == "skip-lines" || option.name == "decimal") fit.add({option});
  }

  Options check(
      *app.add_subcommand("check", "Test an algorithm or a reduction on many small instances"));
  check.add_words("NAME", "Names from 'tandem list' (default: all)", paths);

  Options list(*app.add_subcommand("list", "Show the problems, algorithms, reductions and bounds"));
  list.add(
      {{"format", "FORMAT", "text, json, or dot to draw which reduces to which (default text)"}});

  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    return PrintCommand{app.help()};
  } catch (const CLI::CallForVersion& call) {
    return PrintCommand{call.what()};
  } catch (const CLI::ParseError& error) {
    const auto commands = app.get_subcommands();
    throw InputError(fmt::format("{}; see 'tandem {}--help'", error.what(),
                                 commands.empty() ? "" : commands.front()->get_name() + " "));
  }
  if (run.options().given()) return run_command(run);
  if (compare.options().given()) return compare_command(compare, catalogue);
  if (curve.options().given()) return curve_command(curve);
  if (sweep.given()) return sweep_command(sweep, paths);
  if (report.given() && paths.empty())
    throw InputError("report needs results; give it the folder that a sweep had as --out");
  if (report.given()) return ReportCommand{paths};
  if (reproduce.given())
    return ReproduceCommand{sweep_settings(reproduce, {}), reproduce.text("quick").has_value(),
                            reproduce.integer("seed", 0).value_or(1)};
  if (fit.given()) return fit_command(catalogue, fit, paths);
  if (list.given()) return list_command(list);
  if (check.given()) return CheckCommand{paths};
  throw InputError("no command is given; try 'tandem run matmul --size 64', or 'tandem --help'");
}

}  // namespace tandem::experiments::detail
