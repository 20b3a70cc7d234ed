#include <tandem/experiments/hardware/fit_report.hpp>
#include <tandem/experiments/paper/reproduction.hpp>
#include <tandem/experiments/program/experiment_commands.hpp>
#include <tandem/experiments/program/progress_bar.hpp>
#include <tandem/experiments/report/generated_files.hpp>
#include <tandem/experiments/report/plots/gnuplot.hpp>
#include <tandem/experiments/report/report.hpp>
#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>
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

}  // namespace

int obey(const SweepCommand& command, const Catalogue& catalogue, const Console& console) {
  return run_sweep(catalogue, points_of(catalogue, {command.spec}), command.settings, console);
}

int obey(const ReportCommand& command, const Catalogue& /*catalogue*/, const Console& console) {
  const Report report(command.folders, notes_on(console));
  console.print(printable(report.write(command.folders.front()).string()) + '\n');
  return exit_status::done;
}

int obey(const ReproduceCommand& command, const Catalogue& catalogue, const Console& console) {
  const std::filesystem::path folder = command.settings.folder;
  const std::vector<std::string> specs =
      write_paper_sweeps(folder, command.quick, notes_on(console));
  const int status = run_sweep(catalogue, points_of(catalogue, specs, command.first_seed),
                               command.settings, console);
  if (status > exit_status::signalled) return status;

  const Report report({folder}, notes_on(console));
  console.print(with_caption(exponent_table(report.claims())) +
                with_caption(verdict_table(report.claims())) +
                with_caption(control_table(report.claims())) +
                with_caption(headline_table(report.headline())));
  console.say(fmt::format("the report is {}", report.write(folder).string()));
  std::vector<std::string> faults = shortcomings(report.claims());
  std::ranges::move(loose_natives(report.passed()), std::back_inserter(faults));
  for (const std::string& fault : faults) console.say(fault);
  return std::max(status, faults.empty() ? exit_status::done : exit_status::check_failed);
}

int obey(const FitCommand& command, const Catalogue& /*catalogue*/, const Console& console) {
  std::optional<Source> file;
  if (command.file) file.emplace(load(*command.file), command.reading, Use::numbers);
  std::vector<std::string> notes;
  const HardwareFit fit = fit_models(file ? read_timings(*file, notes) : time_the_host());
  for (const std::string& note : notes) console.say(note);
  const Table table = table_of(fit);
  console.print(command.format == Format::json       ? to_json(fit)
                : command.format == Format::csv      ? to_csv(table)
                : command.format == Format::markdown ? to_markdown(table)
                : command.format == Format::latex    ? to_latex(table)
                                                     : to_text(fit));
  if (!command.folder) return exit_status::done;

  make_folder(*command.folder);
  GeneratedFiles files(*command.folder, "fit", notes_on(console));
  std::vector<std::string> scripts;
  for (const Figure& figure : figures_of(fit)) {
    files.write(scripts.emplace_back(figure.name + ".gp"), figure.script);
    files.write(figure.name + ".dat", figure.data);
    for (const char* const ending : {".svg", ".pdf"}) files.expect(figure.name + ending);
  }
  if (!run_gnuplot(*command.folder, scripts))
    console.say("the plots are not drawn; on Debian, install gnuplot-nox");
  files.finish();
  return exit_status::done;
}

}  // namespace tandem::experiments::detail
