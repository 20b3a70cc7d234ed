#include <tandem/experiments/sweep/gaps.hpp>
#include <tandem/experiments/sweep/scheduler.hpp>
#include <tandem/experiments/sweep/sweep.hpp>
#include <tandem/experiments/text/version.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <csignal>

namespace tandem::experiments::detail {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

/// While it lives, this signal only sets `caught_signal`; unless it is being ignored.
class Catch {
 public:
  explicit Catch(int signal) : signal_(signal) {
    sigaction(signal, nullptr, &before_);
    if (before_.sa_handler != SIG_IGN)
      std::signal(signal, [](int caught) { caught_signal = caught; });
  }
  Catch(const Catch&) = delete;
  Catch& operator=(const Catch&) = delete;
  ~Catch() { sigaction(signal_, &before_, nullptr); }

 private:
  int signal_;
  struct sigaction before_ {};
};

/// Each point's part in the time that they all take.
std::map<const Point*, double> parts_of(const std::vector<const Point*>& points) {
  constexpr double steps_to_start = 1e6;
  double known = 0;
  double sum = 0;
  for (const Point* point : points) {
    known += point->work ? 1 : 0;
    sum += point->work.value_or(0);
  }
  const double mean = sum / std::max(known, 1.0);
  std::map<const Point*, double> parts;
  for (const Point* point : points) {
    parts[point] = (steps_to_start + point->work.value_or(mean)) /
                   ((steps_to_start + mean) * static_cast<double>(points.size()));
  }
  return parts;
}

void count_failure(const StoredRecord& row, SweepState& state, const Note& note) {
  if (row.status() == exit_status::done) return;
  ++state.failed;
  state.status = std::max(state.status, row.status());
  for (const std::string& failure : row.texts("failures")) note(row.name() + ": " + failure);
}

std::vector<const Point*> missing_points(const Catalogue& catalogue,
                                         const std::vector<Point>& points,
                                         const SweepSettings& settings, SweepState& state,
                                         const Note& note) {
  std::map<std::string, StoredRecord> rows;
  for (StoredRecord& row : read_results({settings.folder}, note)) {
    if (row.ended()) rows.emplace(row.key, row);
  }
  std::vector<const Point*> missing;
  std::set<std::string> other_versions;
  std::set<std::string> unmeasured;
  for (std::int64_t number = 0; const Point& point : points) {
    if (!settings.shard.takes(number++)) continue;
    ++state.points;
    if (const auto found = rows.find(point.key); found == rows.end()) {
      missing.push_back(&point);
    } else {
      ++state.kept;
      for (const Measure& measure : catalogue.measures()) {
        if (!found->second.has("measures/" + measure.name)) unmeasured.insert(measure.name);
      }
      count_failure(found->second, state, note);
      if (found->second.text("version") != version())
        other_versions.insert(found->second.text("version"));
    }
  }
  if (!other_versions.empty()) {
    note(fmt::format("warning: rows of version {} are kept; to count them again, use a new folder",
                     fmt::join(other_versions, " and ")));
  }
  for (const std::string& measure : unmeasured)
    note(fmt::format("warning: rows without the measure {} are kept; to count it, use a new folder",
                     measure));
  return missing;
}

}  // namespace

SweepState sweep(const Catalogue& catalogue, const std::vector<Point>& points,
                 const SweepSettings& settings, const Note& note,
                 const std::function<void(const SweepState&)>& on_progress) {
  make_folder(settings.folder);
  ResultsFile file(std::filesystem::path(settings.folder) / settings.shard.file_name(), note);
  keep_plan(settings.folder, points);
  SweepState state;
  const std::vector<const Point*> missing =
      missing_points(catalogue, points, settings, state, note);
  std::set<std::string> keys;
  for (const Point* point : missing) keys.insert(point->key);
  file.forget_errors(keys);

  const std::map<const Point*, double> parts = parts_of(missing);
  std::set<std::string> noted;  // How a file was read is said once.
  caught_signal = 0;
  const Catch interrupt(SIGINT);
  const Catch terminate(SIGTERM);
  Scheduler scheduler(catalogue, missing, settings.jobs, settings.budget);
  while (!scheduler.done() && caught_signal == 0) {
    tcu::detail::checkpoint();
    on_progress(state);
    for (const Scheduler::Finished& finished : scheduler.step()) {
      const StoredRecord row = StoredRecord::parse(finished.row).value();
      if (row.key != finished.point.key) {
        throw InputError(row.name() +
                         ": an input changed during the sweep; run the same command again");
      }
      file.append(finished.row);
      ++state.run;
      state.done += parts.at(&finished.point);
      for (const std::string& line : finished.notes) {
        if (!finished.point.digests.empty() && noted.insert(line).second) note(line);
      }
      count_failure(row, state, note);
    }
  }
  state.signal = caught_signal;
  return state;
}

}  // namespace tandem::experiments::detail
