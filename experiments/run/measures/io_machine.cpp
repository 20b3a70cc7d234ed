#include <tandem/em/paged_memory.hpp>
#include <tandem/em/policies/belady.hpp>
#include <tandem/em/stores/disk_store.hpp>
#include <tandem/experiments/catalogue/disk_folder.hpp>
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/run/passes/survey.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/reductions/models/paging_price.hpp>
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/weak_machine.hpp>
#include <tandem/tcu/tcu_machine.hpp>

namespace tandem::experiments::detail {
namespace {

constexpr std::string_view io_machine = "I/O machine";

std::unique_ptr<em::DiskStore> open_disk(Runner& runner) {
  const IoOptions& io = runner.request().io;
  em::DiskOptions options{.direct = io.direct};
  options.buffer_bytes = static_cast<em::Index>(
      std::min(static_cast<double>(options.buffer_bytes), runner.room_for_buffers()));
  auto disk = in_disk_folder([&] { return std::make_unique<em::DiskStore>(*io.disk, options); });
  if (io.direct && !disk->traffic().direct) {
    runner.warn(
        fmt::format("--direct has no effect, since the file system of {} cannot bypass "
                    "the page cache; so the seconds do not measure a disk",
                    in_quotes(*io.disk)));
  }
  return disk;
}

/// A job's run on the I/O machine, with the policy and the store that its request asks for.
class IoRun {
 public:
  /// Refuses what cannot run, so that no other machine's time is spent first.
  explicit IoRun(Runner& runner);

  /// Call it once.
  [[nodiscard]] IoMeasurement measure();

 private:
  /// Whether a quick counter, which moves no words, can stand for the paged memory.
  [[nodiscard]] bool counts_without_paging() const;
  [[nodiscard]] IoMeasurement measure_by_counter();
  void admit(const Demand& demand) const;
  [[nodiscard]] std::unique_ptr<em::Replacement> replacement();
  [[nodiscard]] Measurement<em::Cost> measure_on(em::Machine& io);

  Runner& runner_;
  const Request& request_;
  std::unique_ptr<em::DiskStore> disk_;
  Demand demand_;
};

IoRun::IoRun(Runner& runner) : runner_(runner), request_(runner.request()) {
  if (request_.io.disk) disk_ = open_disk(runner);
  if (request_.io.policy == Policy::theorem) return;
  const Survey found = survey(runner, [this](const Demand& demand) { admit(demand); });
  found.require_room_for_a_call(request_.io_parameters());
  demand_ = found.demand;
}

bool IoRun::counts_without_paging() const {
  return (request_.io.policy == Policy::lru || request_.io.policy == Policy::opt) &&
         request_.io.block == 1 && !request_.io.disk;
}

void IoRun::admit(const Demand& demand) const {
  const double paging = em::PagedMemory::host_bytes(request_.io_parameters(), demand.blocks);
  const double arrays = counts_without_paging() && request_.count_only ? 0 : demand.array_bytes;
  if (request_.io.policy != Policy::opt) {
    return request_.memory_limit.require(
        paging + (disk_ ? 0 : arrays),
        fmt::format("--policy {} on this instance", name_of(request_.io.policy)),
        "try a smaller instance, or another --memory or --block");
  }
  const auto accesses = static_cast<double>(demand.accesses);
  const double bytes =
      arrays + (counts_without_paging() ? em::detail::belady_bytes(accesses, demand.blocks)
                                        : paging + accesses * em::Future::bytes_per_access);
  const std::string what = fmt::format("--policy opt learns the future of {} accesses, so it",
                                       with_commas(demand.accesses));
  request_.memory_limit.require(bytes, what,
                                "try a smaller instance, a larger --m, or --policy lru");
  const Observer& observer = runner_.observer();
  if (observer.on_note && bytes >= observer.least_bytes_noted)
    observer.on_note(fmt::format("{} needs about {} of memory", what, in_bytes(bytes)));
}

IoMeasurement IoRun::measure() try {
  const em::Parameters parameters = request_.io_parameters();
  if (request_.count_only && request_.io.policy == Policy::theorem) {
    reductions::SimulationPrice price(parameters, request_.parameters.m);
    reductions::WeakMachine weak(price);
    return {runner_.measure({io_machine}, weak, price), parameters, price.peak_words()};
  }
  if (em::Listener* const listener = runner_.observer().trace) {
    with_trace(request_, *listener,
               [&](tcu::Machine& machine) { runner_.rehearse("trace", machine); });
  }

  if (counts_without_paging()) return measure_by_counter();

  const em::DiskStore* const disk = disk_.get();
  std::unique_ptr<em::Store> store = std::move(disk_);
  em::Machine io(parameters, store ? std::move(store) : std::make_unique<em::RamStore>());
  IoMeasurement measured{measure_on(io), parameters, io.peak_words()};
  if (disk != nullptr) measured.disk = {io.volume(), disk->counted(), disk->traffic()};
  return measured;
} catch (const reductions::NeedsIndices& error) {
  refuse("{}; drop --count-only, or use --policy theorem", error.what());
}

IoMeasurement IoRun::measure_by_counter() {
  const em::Parameters parameters = request_.io_parameters();
  tcu::TcuMachine words({request_.parameters.m, 0},
                        request_.count_only ? tcu::Execution::count_only : tcu::Execution::real);
  const auto counter =
      request_.io.policy == Policy::lru ? em::detail::lru_counter : em::detail::belady_counter;
  reductions::detail::PagingPrice price(words, counter(parameters.memory));
  reductions::WeakMachine weak(price);
  const auto finish = [&] {
    words.finish();
    price.finish();
  };
  return {runner_.measure({.name = io_machine, .finish = finish}, weak, price), parameters,
          price.peak_words()};
}

Measurement<em::Cost> IoRun::measure_on(em::Machine& io) {
  const auto settle = [&] { io.settle(); };
  Pass pass{io_machine, request_.io.disk.has_value(), settle, settle};
  if (request_.io.policy == Policy::theorem) {
    reductions::Simulation simulation(io, request_.parameters.m);
    reductions::WeakMachine weak(simulation);
    return runner_.measure(pass, weak, simulation);
  }
  em::PagedMemory memory(io, replacement());
  reductions::PagedSimulation simulation(memory, request_.parameters.m, !request_.count_only);
  reductions::WeakMachine weak(simulation);
  pass.finish = [&] {
    memory.flush();
    settle();
  };
  return runner_.measure(pass, weak, simulation);
}

std::unique_ptr<em::Replacement> IoRun::replacement() {
  if (runner_.policy().make) return runner_.policy().make(request_);
  em::Future future(request_.io.block, demand_.accesses);
  with_trace(request_, future,
             [&](tcu::Machine& machine) { runner_.rehearse("first pass", machine); });
  return std::make_unique<em::Belady>(std::move(future));
}

Section io_section(const Record& record) {
  if (!record.on_em) return {};
  const IoMeasurement& measured = *record.on_em;
  const Json machine{{"memory", measured.parameters.memory},
                     {"block", measured.parameters.block},
                     {"policy", name_of(record.request.io.policy)},
                     {"peak_words", measured.peak_words}};
  return with_counts(
      {.unit = "I/Os", .cost = "ios", .title = "I/O", .place = "/em", .json = dumped(machine)},
      measured, record.request.io.policy);
}

Section disk_section(const Record& record) {
  if (!record.on_em || !record.on_em->disk) return {};
  const auto [model, stxxl, traffic] = *record.on_em->disk;
  Section section{.title = "disk",
                  .place = "/em/disk",
                  .json = dumped({{"folder", or_null(record.request.io.disk)},
                                  {"bytes_read", model.read},
                                  {"bytes_written", model.written},
                                  {"stxxl_bytes_read", stxxl.read},
                                  {"stxxl_bytes_written", stxxl.written},
                                  {"direct", traffic.direct},
                                  {"requests", traffic.requests},
                                  {"requests_read_ahead", traffic.read_ahead},
                                  {"requests_written_behind", traffic.written_behind},
                                  {"served_bytes_read", traffic.bytes.read},
                                  {"served_bytes_written", traffic.bytes.written}})};
  for (const auto& [name, volume] :
       {std::pair("words moved", model), std::pair("STXXL counted", stxxl)}) {
    section.rows.push_back({{"machine", name},
                            {"reads", volume.read},
                            {"writes", volume.written},
                            {"cost", tcu::exact_sum(volume.read, volume.written)},
                            {"unit", "bytes"}});
  }
  std::string sentence = fmt::format(
      "STXXL served {} requests {} the page cache; {} were read ahead and {} written behind.",
      with_commas(traffic.requests), traffic.direct ? "past" : "through",
      with_commas(traffic.read_ahead), with_commas(traffic.written_behind));
  if (traffic.bytes != stxxl) {
    sentence += fmt::format(
        " They read {} bytes and wrote {}. Its row leaves out the bytes that no transfer asked "
        "for, and counts each copy of a repeated word.",
        with_commas(traffic.bytes.read), with_commas(traffic.bytes.written));
  }
  section.checks = {{"disk", sentence}};
  if (model == stxxl) return section;
  section.checks[0].failure =
      fmt::format("STXXL read {} bytes and wrote {}, but the words moved come to {} and {}",
                  with_commas(stxxl.read), with_commas(stxxl.written), with_commas(model.read),
                  with_commas(model.written));
  return section;
}

MeasurePlan plan_io_run(const Request& request) {
  if (!request.machines.em) return {io_section};
  const auto io = std::make_shared<std::optional<IoRun>>();
  return {.section = io_section,
          .run = [io](Experiment& x) { static_cast<Runner&>(x).record().on_em = (*io)->measure(); },
          .prepare = [io](Experiment& x) { io->emplace(static_cast<Runner&>(x)); }};
}

}  // namespace

Fields counts_of(const em::Cost& cost, Policy policy) {
  Fields counts{{"reads", cost.reads}, {"writes", cost.writes}, {"ios", cost.ios()}};
  if (policy != Policy::theorem) counts.insert(counts.begin(), {"misses", cost.misses});
  return counts;
}

std::vector<Measure> io_measures() {
  return {{"em", "", plan_io_run}, standard_measure("disk", disk_section)};
}

}  // namespace tandem::experiments::detail
