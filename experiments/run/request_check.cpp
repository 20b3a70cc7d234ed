#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/run/request_check.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>

namespace tandem::experiments {
namespace {

/// A word of each of two factors, their sum, and a word on its way in or out.
constexpr tcu::Count least_native_memory = 4;

void check_io_options(const Request& request, const Algorithm& algorithm, bool traced) {
  const IoOptions& io = request.io;
  // The instructions of a native or a twin depend on M, on every machine.
  const bool takes_memory = algorithm.native || algorithm.twin;
  if (io.direct && !io.disk) throw InputError("--direct is for a disk; add --disk DIR");
  if (!request.machines.em &&
      (io != IoOptions{.memory = takes_memory ? io.memory : std::nullopt} || traced)) {
    throw InputError(
        "--policy, --memory, --block, --disk and --trace are for the I/O machine; add em to "
        "--machines");
  }
  if (request.count_only && (io.disk || traced))
    throw InputError(
        "--count-only moves no words, so it has no disk and no trace; drop --count-only");
  const auto [memory, block] = request.io_parameters();
  if (memory < 1 || block < 1) throw InputError("M and B must be at least 1; try the defaults");
  const tcu::Count spare = io.spare_words();
  if (spare > 0 && !request.count_only) {
    request.memory_limit.require(sizeof(double) * static_cast<double>(spare), "the spare block",
                                 "try a smaller --block, or --count-only");
  }
  const std::string beside = spare > 0 ? fmt::format(", beside the spare block of {}", spare) : "";
  if (algorithm.native && memory - spare < least_native_memory) {
    refuse(
        "M = {} words are too few for a native algorithm{}; the least that would do is --memory {}",
        memory, beside, tcu::exact_sum(least_native_memory, spare));
  }
  if (const tcu::Count least = request.theorem_parameters().memory;
      io.policy == Policy::theorem && !takes_memory && memory - spare < least) {
    refuse(
        "M = {} words cannot hold the 3m of a call under the policy theorem{}; the least that "
        "would do is --memory {}",
        memory, beside, tcu::exact_sum(least, spare));
  }
}

void check_instance(const Algorithm& algorithm, const Request& request) {
  const ProblemInfo& problem = algorithm.problem;
  const std::size_t files = request.files.size();
  if (problem.max_files == 0 && (files > 0 || (!request.size && !problem.generates.empty()))) {
    refuse("{} {}; {}", algorithm.name, files > 0 ? "takes no file" : "needs a size",
           problem.generates.empty() ? "drop the files" : "give --size N for " + problem.generates);
  }
  if (request.size && files > 0) {
    throw InputError("--size generates an instance, but files are given too; use one or the other");
  }
  if (request.size && request.reading != Reading{})
    throw InputError(
        "--input-format, --columns, --skip-lines and --decimal are for files; drop them, or drop "
        "--size");
  if (std::count(request.files.begin(), request.files.end(), standard_input) > 1)
    throw InputError("standard input can be read only once; give - for one of the files");
  if (request.size && *request.size < 1) throw InputError("the size must be at least 1");
  if (!request.size && problem.max_files > 0 &&
      (files < problem.min_files || files > problem.max_files)) {
    refuse("{} got {} input files; give it {}, or --size N for {}", algorithm.name, files,
           problem.files, problem.generates);
  }
}

}  // namespace

void check_request(const Algorithm& algorithm, const Request& request, bool traced) {
  try {
    tcu::check(request.parameters);
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
  if (!request.machines.tcu && !request.machines.weak && !request.machines.em) {
    throw InputError("no machine is chosen; give --machines some of tcu, weak and em");
  }
  check_io_options(request, algorithm, traced);

  if (request.count_only && !algorithm.oblivious) {
    refuse("{} cannot be counted without data, since {}; drop --count-only", algorithm.name,
           algorithm.why_not_oblivious);
  }
  if (request.parameters.unit == tcu::Unit::systolic && !request.machines.tcu &&
      !request.machines.weak) {
    throw InputError("--unit systolic is for the TCUs; add tcu or weak to --machines");
  }

  check_instance(algorithm, request);
  for (const auto& given : request.options) {
    const Option* const option = algorithm.option(given.first);
    if (option == nullptr) {
      refuse(
          "{} has no option --{}; 'tandem list' shows the ones it has, and those that come with a "
          "--via",
          algorithm.name, given.first);
    }
    if (option->for_generated && !request.files.empty()) {
      refuse("--{} is for a generated instance; drop it, or use --size in place of files",
             option->name);
    }
  }
}

}  // namespace tandem::experiments
