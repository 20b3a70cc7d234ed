#include <tandem/experiments/hardware/fit_report.hpp>
#include <tandem/experiments/paper/reproduction.hpp>
#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/program/progress_bar.hpp>
#include <tandem/experiments/report/generated_files.hpp>
#include <tandem/experiments/report/plots/gnuplot.hpp>
#include <tandem/experiments/report/report.hpp>
#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>
#include <tandem/experiments/sweep/sweep.hpp>
#include <tandem/experiments/sweep/workers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

Note notes_on(const Console& console) {
  return [&console](std::string_view line) { console.say(line); };
}

/// A bar on a terminal, and elsewhere a line now and then, for a log.
class SweepProgress {
 public:
  explicit SweepProgress(const Console& console) : console_(console), bar_(console.err) {}

  void say(std::string_view line) {
    bar_.erase();
    console_.say(line);
  }

  void update(const SweepState& state) {
    const auto now = ProgressBar::Clock::now();
    if (!start_) start_ = now;
    const std::string count = fmt::format("{} of {} points", with_commas(state.kept + state.run),
                                          with_commas(state.points));
    if (console_.err_is_terminal) return bar_.update("sweep", state.done, now, count);
    const double spent = std::chrono::duration<double>(now - *start_).count();
    if (spent < next_line_) return;
    next_line_ = spent + std::max(10.0, spent / 10);
    console_.say(state.done > 0
                     ? fmt::format("{}, about {} left", count, in_time(spent / state.done - spent))
                     : count);
  }

 private:
  const Console& console_;
  ProgressBar bar_;
  std::optional<ProgressBar::Clock::time_point> start_;
  double next_line_ = 0;
};

int run_sweep(const Catalogue& catalogue, const std::vector<Point>& points,
              const SweepSettings& settings, const Console& console) {
  SweepProgress progress(console);
  const SweepState state = sweep(
      catalogue, points, settings, [&](std::string_view line) { progress.say(line); },
      [&](const SweepState& now) { progress.update(now); });

  const Shard& shard = settings.shard;
  progress.say(fmt::format(
      "{}{} of {} points are in {}: {} run now, {} from before, {} failed{}",
      shard.count > 1 ? fmt::format("shard {}/{}: ", shard.index, shard.count) : "",
      with_commas(state.kept + state.run), with_commas(state.points), settings.folder,
      with_commas(state.run), with_commas(state.kept), with_commas(state.failed),
      state.signal != 0 ? "; interrupted, and the same command will finish the rest" : ""));
  return state.signal != 0 ? exit_status::signalled + state.signal : state.status;
}

/// Writes them all, and gives the paths of those to run.
std::vector<std::string> write_paper_sweeps(const std::filesystem::path& folder, bool quick,
                                            const Note& note) {
  make_folder(folder);
  GeneratedFiles files(folder, "sweeps", note);
  std::vector<std::string> specs;
  for (const SweepFile& file : paper_sweeps()) {
    const std::string name = fmt::format("sweeps/{}", file.name);
    files.write(name, file.text);
    if (!quick || !file.is_slow()) specs.push_back(folder / name);
  }
  files.finish();
  return specs;
}

/// Without formulas, which would make it too wide.
std::string with_caption(Table table) {
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.columns[k].kind != Table::Kind::formula) continue;
    for (auto& row : table.rows) row.at(k).clear();
  }
  return fmt::format("{}\n{}\n", folded(table.caption), to_text(table));
}

SweepSettings sweep_settings(const Invocation& given, const Shard& shard) {
  SweepSettings settings{given.text("out").value_or(""),
                         given.integer("jobs", 1).value_or(usable_processors()), shard};
  if (settings.folder.empty()) throw InputError("the results need a folder; give --out DIR");
  if (const auto size = given.text("max-memory")) {
    settings.budget.chosen = bytes_option("max-memory", *size);
  } else if (shard.neighbours > 1) {
    settings.budget.chosen = settings.budget.bytes() / static_cast<double>(shard.neighbours);
  }
  return settings;
}

int sweep_command(const Invocation& given) {
  if (given.words.size() != 1)
    throw InputError("sweep takes one spec; write 'tandem sweep SPEC.toml --out DIR'");
  const auto shard = given.text("shard");
  const SweepSettings settings =
      sweep_settings(given, shard ? parse_shard(*shard) : shard_from_environment(std::getenv));
  const std::vector<Point> points = points_of(given.catalogue, given.words);
  const int status = run_sweep(given.catalogue, points, settings, given.console);
  if (!given.caller.on_row) return status;
  std::map<std::string, StoredRecord> rows;
  for (const StoredRecord& row : read_results({settings.folder}, [](std::string_view) {}))
    rows.emplace(row.key, row);
  for (const Point& point : points) {
    if (rows.contains(point.key)) given.caller.on_row(rows.at(point.key).line());
  }
  return status;
}

int report_command(const Invocation& given) {
  if (given.words.empty())
    throw InputError("report needs results; give it the folder that a sweep had as --out");
  const Report report(given.words, notes_on(given.console));
  const TableChoice choice{given.text("columns"), given.text("pivot")};
  const std::filesystem::path page = report.write(given.words.front(), given.catalogue, choice);
  if (choice.is_made()) {
    given.console.say(fmt::format("the table is {}, and the same in .csv and .md",
                                  (page.parent_path() / "tables/runs.tex").string()));
  }
  given.console.print(printable(page.string()) + '\n');
  return exit_status::done;
}

int reproduce_command(const Invocation& given) {
  const Console& console = given.console;
  const SweepSettings settings = sweep_settings(given, {});
  const std::int64_t first_seed = given.integer("seed", 0).value_or(1);
  const std::filesystem::path folder = settings.folder;
  const auto specs = write_paper_sweeps(folder, given.values.contains("quick"), notes_on(console));
  const int status =
      run_sweep(given.catalogue, points_of(given.catalogue, specs, first_seed), settings, console);
  if (status > exit_status::signalled) return status;

  const Report report({folder}, notes_on(console));
  const TwinTrial twins = try_twins(report.passed());
  console.print(with_caption(exponent_table(report.claims())) +
                with_caption(verdict_table(report.claims())) +
                with_caption(control_table(report.claims())) + with_caption(twins.table) +
                with_caption(headline_table(report.headline())));
  for (const std::string& sentence : report.findings()) console.print(folded(sentence));
  console.say(fmt::format("the report is {}", report.write(folder, given.catalogue).string()));
  std::vector<std::string> faults = shortcomings(report.claims());
  std::ranges::move(loose_natives(report.passed()), std::back_inserter(faults));
  faults.insert(faults.end(), twins.faults.begin(), twins.faults.end());
  for (const std::string& fault : faults) console.say(fault);
  return std::max(status, faults.empty() ? exit_status::done : exit_status::check_failed);
}

int fit_command(const Invocation& given) {
  const Console& console = given.console;
  if (given.words.size() != (given.text("host") ? 0 : 1))
    throw InputError(
        "fit takes one file of timings; give it one, or --host to measure this computer");
  const Reading reading = request_from(given.catalogue, "", {}, given.values).reading;
  const Format format = format_of(given);
  std::optional<Source> file;
  if (!given.words.empty()) file.emplace(load(given.words.front()), reading, Use::numbers);
  std::vector<std::string> notes;
  const HardwareFit fit = fit_models(file ? read_timings(*file, notes) : time_the_host());
  for (const std::string& note : notes) console.say(note);
  console.print(formatted(format, fit, [](const HardwareFit& x) { return table_of(x); }));
  const std::optional<std::string> folder = given.text("out");
  if (!folder) return exit_status::done;

  make_folder(*folder);
  GeneratedFiles files(*folder, "fit", notes_on(console));
  std::vector<std::string> scripts;
  for (const Figure& figure : figures_of(fit)) {
    files.write(scripts.emplace_back(figure.name + ".gp"), figure.script);
    files.write(figure.name + ".dat", figure.data);
    for (const char* const ending : {".svg", ".pdf"}) files.expect(figure.name + ending);
  }
  if (!run_gnuplot(*folder, scripts))
    console.say("the plots are not drawn; on Debian, install gnuplot-nox");
  files.finish();
  return exit_status::done;
}

}  // namespace

std::vector<Command> experiment_commands() {
  const Option out{"out", "DIR", "The folder of the results. Points that it has are not run again"};
  const Option jobs{"jobs", "J", "How many points run at a time (default: one for each processor)"};
  const Option memory{"max-memory", "SIZE",
                      "For all of those together, such as 4G (default: all that there is)"};
  return {{"sweep",
           "Run every point of a grid, and keep the records",
           {"sweep examples/sweep.toml --out results",
            "sweep examples/sweep.toml --out results --shard 0/2 --jobs 1"},
           sweep_command,
           {"SPEC", "", "A TOML file. Its keys are the options of run, and a list is an axis"},
           {out,
            jobs,
            memory,
            {"shard", "I/N", "Run part I of N, from 0 (default: as Slurm or mpirun says)"}}},
          {"report",
           "Make tables and plots from the records of sweeps",
           {"report results", "report results --columns algorithm,size,m,tcu_time,ios",
            "report results --columns algorithm,size,ios --pivot m"},
           report_command,
           {"DIR", "", "Folders that sweeps wrote. The report goes into the first"},
           {{"columns", "LIST",
             "The columns of the table of runs, such as algorithm,size,tcu_time,ios: options of "
             "run, costs, bounds, or paths in the JSON record"},
            {"pivot", "NAME", "Put the values of this option, such as m, across that table"}}},
          {"reproduce",
           "Check every claim of the paper, and write a report",
           {"reproduce --out paper", "reproduce --out paper --quick"},
           reproduce_command,
           {},
           {out,
            jobs,
            memory,
            {"quick", "", "Leave out the largest runs on data"},
            {"seed", "S", "The first of the seeds (default 1)"}}},
          {"fit",
           "Fit the paper's model and plain ones to measured times of products",
           {"fit --host", "fit timings.csv --out fit"},
           fit_command,
           {"FILE", "", "A table with the columns rows, inner, cols and seconds"},
           {{"host", "", "Measure this computer's BLAS, in place of a file"},
            {"out", "DIR", "Draw measured against predicted times into this folder"},
            format_choice,
            request_option("skip-lines"),
            request_option("decimal")}}};
}

}  // namespace tandem::experiments::detail
