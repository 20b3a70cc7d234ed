#include <tandem/experiments/catalogue/rehearsal.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/run/passes/runner.hpp>
#include <tandem/experiments/run/request_check.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/kernels/kernels.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

namespace tandem::experiments::detail {
namespace {

/// The instructions that a rehearsal takes in a fraction of a second.
constexpr tcu::Count patience = tcu::Count{1} << 19;

/// Of the memory limit, in a run on disk. The rest is for the panels of its inputs and its
/// verifier.
constexpr double share_of_the_machine = 7.0 / 8;

std::filesystem::file_time_type modified(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

/// Prepares the job, and hashes the files as they were when it read them.
Job prepare_and_hash(const Algorithm& algorithm, const Request& request, Record& record) {
  const std::vector<std::string> paths = algorithm.inputs(request);
  std::vector<std::filesystem::file_time_type> times(paths.size());
  std::transform(paths.begin(), paths.end(), times.begin(), modified);
  Job job = algorithm.prepare(request);
  for (std::size_t k = 0; k < paths.size(); ++k) {
    if (record.digests.emplace_back(sha256_of_file(paths[k])) && modified(paths[k]) != times[k])
      throw InputError(paths[k] + ": it changed while it was read; run again when it is complete");
  }
  return job;
}

}  // namespace

Runner::Runner(const Catalogue& catalogue, const Request& given, const Observer& observer)
    : catalogue_(catalogue),
      algorithm_(catalogue.find(given.algorithm, given.via)),
      policy_(catalogue.policy(name_of(given.io.policy))),
      observer_(observer) {
  const Request request = algorithm_.completed(given);
  check_request(algorithm_, request, observer.trace != nullptr);
  tcu::set_unit_threads(request.threads);
  const RehearsalWatch watch{observer.on_counting};
  job_ = prepare_and_hash(algorithm_, request, record_);
  if (observer.on_instance) observer.on_instance(job_.instance);
  if (observer.on_note) {
    for (const std::string& note : job_.instance.notes) observer.on_note(note);
  }

  record_.request = request;
  record_.summary = algorithm_.summary;
  record_.problem = algorithm_.problem;
  if (!job_.instance.verifier.empty()) record_.problem.verifier = job_.instance.verifier;
  record_.instance = job_.instance.fields;
  record_.input_words = job_.instance.input_words;
  record_.settings = job_.settings;
  record_.result = job_.instance.result;
  for (const ReductionUse& use : job_.reductions) record_.reductions.push_back({use});
  record_.time_bounds = job_.claims.time_bounds;
  record_.phase_bounds = job_.claims.phase_bounds;
  record_.native = algorithm_.native;
  record_.twin = algorithm_.twin;
  record_.method = job_.claims.method;
  const auto is_seed = [](const Field& setting) { return setting.name == "seed"; };
  record_.random_counts = !oblivious() && ((request.size && job_.instance.follows_seed) ||
                                           std::ranges::any_of(job_.settings, is_seed));
  if (job_.claims.unit_product)
    record_.unit_bounds.emplace(*job_.claims.unit_product, request.parameters.m);

  // An oblivious job shows its work and its memory without data, before anything is allocated.
  if (request.count_only || !oblivious()) return;
  tcu::TcuMachine machine({request.parameters.m, 0}, tcu::Execution::count_only);
  // The whole need is the better figure, but a job that is too large is not kept waiting for it.
  Monitor monitor(machine, {.on_many = [&](tcu::Count instructions, double bytes) {
                    if (instructions >= patience)
                      require_room(bytes, request.only_on_disk(), "the start of ");
                  }});
  job_.place(monitor)->solve();
  rehearsed_ = monitor.peak();
  require_room(rehearsed_.bytes, request.only_on_disk());
  total_work_ = machine.cost().time();
}

void Runner::run_on(std::string_view name, tcu::Machine& machine) {
  if (machine.m() != request().parameters.m || (request().count_only && machine.holds_data()) ||
      (!oblivious() && !machine.holds_data())) {
    throw std::invalid_argument(fmt::format(
        "the {} must have the request's m, and hold data unless the request only counts", name));
  }
  solve({name}, machine);
}

Holdings Runner::rehearse(std::string_view name, tcu::Machine& machine) {
  const auto adapted = adapter ? adapter(machine) : nullptr;
  Monitor monitor(adapted ? *adapted : machine, hooks_for({name}, machine));
  job_.place(monitor)->solve();
  total_work_ = std::max(total_work_, monitor.work());
  return monitor.peak();
}

double Runner::solve(const Pass& pass, tcu::Machine& machine) {
  const auto adapted = adapter ? adapter(machine) : nullptr;
  Monitor monitor(adapted ? *adapted : machine, hooks_for(pass, machine));
  const auto trial = job_.place(monitor);
  if (pass.settle) pass.settle();
  monitor.start();
  const auto start = std::chrono::steady_clock::now();
  trial->solve();
  if (pass.finish) pass.finish();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  total_work_ = monitor.work();
  note_traffic(pass.name, monitor);
  if (machine.holds_data()) verify(pass.name, *trial);
  return taken.count();
}

void Runner::warn(const std::string& warning) {
  if (std::ranges::count(record_.warnings, warning) > 0) return;
  record_.warnings.push_back(warning);
  if (observer_.on_note) observer_.on_note("warning: " + warning);
}

void Runner::note_traffic(std::string_view name, const Monitor& monitor) {
  const Monitor::Traffic& traffic = monitor.traffic();
  const InstanceInfo& instance = job_.instance;
  record_.host_words.loaded = traffic.loaded;
  if (monitor.holds_data()) record_.host_words.placed = traffic.placed;
  if (traffic.inspected > 0) {
    has_inspected_ = true;
    record_.failures.push_back(
        fmt::format("on the {}, the algorithm read {} words with inspect, which is not counted; "
                    "it must use load",
                    name, with_commas(traffic.inspected)));
  }
  // So few words would fit in the CPU's registers.
  constexpr tcu::Count few = 16;
  if (traffic.loaded > few && 2 * traffic.loaded >= instance.input_words) {
    warn(fmt::format(
        "the run loads {} words, and its input has {}, so its counts rest on a promise: that it "
        "keeps only a few at a time, and does O(1) work on the host for each",
        with_commas(traffic.loaded), with_commas(instance.input_words)));
  }
  if (traffic.placed_in_instance > few && 2 * traffic.placed_in_instance >= instance.output_words) {
    warn(fmt::format(
        "the solver places {} words in its input or output for free, so its counts rest on a "
        "promise: that they do not depend on the input, which the command check tests",
        with_commas(traffic.placed_in_instance)));
  }
}

void Runner::verify(std::string_view name, const Trial& trial) {
  const auto [fault, doubt, warning] = verifier ? verifier(trial) : trial.assess();
  const bool first = !std::exchange(has_answered_, true);
  if (first) record_.verified = true;
  const bool was_verified = record_.verified == true;
  if (doubt && was_verified) record_.verified.reset();
  if (fault) {
    record_.verified = false;
    record_.failures.push_back(fmt::format("the answer on the {} is wrong: {}", name, *fault));
  } else if (doubt ? was_verified : warning && first) {
    warn(doubt ? "the answer cannot be verified: " + *doubt : *warning);
  }
  if (!first) return;
  for (const Field& field : trial.result()) record_.result.push_back(field);
  if (!fault && observer_.on_answer) observer_.on_answer(trial);
}

Monitor::Hooks Runner::hooks_for(const Pass& pass, const tcu::Machine& machine) const {
  if (!machine.holds_data()) {
    if (!observer_.on_counting) return {};
    return {.on_many = [this](tcu::Count instructions, double) {
      observer_.on_counting(instructions);
    }};
  }
  Monitor::Hooks hooks{
      .on_peak = [this, on_disk = pass.on_disk](double bytes) { require_room(bytes, on_disk); },
      .on_constants = observer_.on_constants};
  if (!observer_.on_progress) return hooks;
  hooks.on_work = [this, name = pass.name](tcu::Count work) {
    const double done =
        static_cast<double>(work) / static_cast<double>(std::max<tcu::Count>(total_work_, 1));
    observer_.on_progress(name, total_work_ > 0 ? std::optional(done) : std::nullopt);
  };
  return hooks;
}

double Runner::internal_bytes(double bytes) const {
  if (rehearsed_.words == 0) return 0;
  const auto memory = static_cast<double>(request().io_parameters().memory);
  return std::min(bytes, memory * rehearsed_.bytes / rehearsed_.words);
}

double Runner::room_for_buffers() const {
  const double limit = request().memory_limit.bytes();
  const double left =
      share_of_the_machine * limit - internal_bytes(rehearsed_.bytes) - job_.instance.host_bytes;
  return std::max(left, 0.0) / 4 + limit / 64;
}

// Beside the machine's arrays, the host holds an input that was read, and a problem that does not
// stream holds what it verifies with.
void Runner::require_room(double bytes, bool on_disk, const std::string& part) const {
  const bool streams = algorithm_.problem.streams;
  const InstanceInfo& instance = job_.instance;
  if (on_disk && streams) {
    return request().memory_limit.require(
        (internal_bytes(bytes) + instance.host_bytes) / share_of_the_machine,
        fmt::format("{} with M = {} words", algorithm_.name,
                    with_commas(request().io_parameters().memory)),
        "try a smaller --memory or --m, or raise --max-memory");
  }
  const double host_words =
      (streams && request().size ? 0 : static_cast<double>(instance.input_words)) +
      (streams ? 0 : static_cast<double>(instance.output_words));
  request().memory_limit.require(bytes + sizeof(double) * host_words,
                                 part + algorithm_.name + " on this instance");
}

}  // namespace tandem::experiments::detail
