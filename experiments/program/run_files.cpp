#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/program/run_files.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

namespace fs = std::filesystem;

/// Neither need exist yet.
bool same_file(const fs::path& x, const fs::path& y) {
  std::error_code error;
  if (fs::exists(x, error)) return fs::is_regular_file(x, error) && fs::equivalent(x, y, error);
  const fs::path whole = fs::weakly_canonical(fs::absolute(x, error), error);
  return !whole.empty() && whole == fs::weakly_canonical(fs::absolute(y, error), error);
}

void refuse_overwriting(const char* option, const std::string& path,
                        const std::vector<std::string>& inputs) {
  const auto refuse_if_same = [&](const std::string& other, const char* what) {
    if (!same_file(path, other)) return;
    refuse("{} {} would overwrite {}; choose another file", option, path, what);
  };
  for (const std::string& input : inputs)
    refuse_if_same(input == standard_input ? "/dev/stdin" : input, "an input");
  refuse_if_same("/dev/stdout", "the cost table");
}

/// Refuses a name with one of the `refused` extensions. A name that promises yet another format
/// gets a warning, since scripts may rely on it.
void check_promise(const std::string& path, std::string_view refused,
                   std::string_view what_is_written, std::string_view names,
                   std::vector<std::string>& warnings) {
  const std::string extension = lowered(fs::path(path).extension().string());
  const std::string cause =
      fmt::format("{} and not {}; name the file {}", what_is_written, extension, names);
  if (is_listed(extension, refused)) throw InputError(cause);
  if (is_listed(extension,
                ".bz2,.xz,.zst,.lz4,.zip,.tar,.tgz,.tsv,.npy,.npz,.parquet,.xlsx,.mat,.h5,"
                ".graphml,.json,.lcs,.vscsi,.bin"))
    warnings.push_back(cause);
}

/// The form of the answer that the file's name asks for.
auto writer_for(const std::string& path, const ProblemInfo& problem,
                std::vector<std::string>& warnings) {
  const std::string extension = lowered(fs::path(path).extension().string());
  if (problem.writes_csv && extension == ".csv") return &Trial::write_csv;
  if (problem.writes_npy && extension == ".npy") return &Trial::write_npy;
  check_promise(path, ".csv,.tsv,.npy,.gz", "--output writes Matrix Market or decimal text",
                problem.writes_csv   ? ".mtx, or .csv for a table by names"
                : problem.writes_npy ? ".mtx, or .npy for NumPy"
                                     : ".mtx or .txt",
                warnings);
  return &Trial::write;
}

/// libCacheSim's own traces have names such as t.oracleGeneral and t.oracleGeneral.bin.
bool names_oracle_general(const std::string& path) {
  const std::string name = lowered(fs::path(path).filename().string());
  return name.find("oraclegeneral") != std::string::npos && !name.ends_with(".din") &&
         !name.ends_with(".txt");
}

}  // namespace

RunFiles::RunFiles(const Request& request, const Algorithm& algorithm,
                   const std::optional<std::string>& output,
                   const std::optional<std::string>& trace) {
  const std::vector<std::string> inputs = algorithm.inputs(request);
  if (const auto& path = output) {
    refuse_overwriting("--output", *path, inputs);
    write_ = writer_for(*path, algorithm.problem, warnings_);
    answer_.emplace(*path, "--output");
  }
  if (const auto& path = trace) {
    refuse_overwriting("--trace", *path, inputs);
    if (output && same_file(*path, *output)) {
      throw InputError("--trace and --output name the same file; give each its own");
    }
    const bool as_records = names_oracle_general(*path);
    if (!as_records || !lowered(*path).ends_with(".bin")) {
      check_promise(
          *path, ".csv,.gz,.zst",
          as_records ? "--trace writes libCacheSim's records" : "--trace writes Dinero's text",
          ".din, .oracleGeneral or .oracleGeneral.bin", warnings_);
    }
    std::iostream& file = trace_.emplace(*path, "--trace").stream();
    writer_ =
        as_records ? em::oracle_general_writer(file, request.io.block) : em::dinero_writer(file);
  }
}

void RunFiles::attach_to(Observer& observer) {
  for (const std::string& warning : warnings_) {
    if (observer.on_note) observer.on_note("warning: " + warning);
  }
  if (trace_) observer.trace = this;
  if (!answer_) return;
  observer.on_answer = [this, others = observer.on_answer](const Trial& trial) {
    if (others) others(trial);
    answer_->write([&](std::ostream& out) { (trial.*write_)(out); });
  };
}

void RunFiles::on_access(em::Access access, em::Index address) {
  try {
    writer_->on_access(access, address);
  } catch (const std::ios_base::failure&) {
    trace_->fail();
  }
}

void RunFiles::commit() {
  try {
    if (writer_) writer_->finish();
  } catch (const std::ios_base::failure&) {
    trace_->fail();
  }
  if (answer_) answer_->commit();
  if (trace_) trace_->commit();
}

}  // namespace tandem::experiments::detail
