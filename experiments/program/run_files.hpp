#pragma once

#include <tandem/em/traces/trace_writers.hpp>
#include <tandem/experiments/formats/files/output_file.hpp>
#include <tandem/experiments/run/run.hpp>

#include <memory>
#include <optional>

namespace tandem::experiments::detail {

/// The files that `tandem run` writes: the answer and the trace, where they are asked for.
class RunFiles final : private em::Listener {
 public:
  /// Throws InputError for a path that cannot, or must not, be written.
  RunFiles(const Request& request, const Algorithm& algorithm,
           const std::optional<std::string>& output, const std::optional<std::string>& trace);

  /// Has the run that `observer` follows fill the files.
  void attach_to(Observer& observer);
  /// Until this, nothing shows at their paths.
  void commit();

 private:
  void on_access(em::Access access, em::Index address) override;

  std::vector<std::string> warnings_;
  void (Trial::*write_)(std::ostream&) const = &Trial::write;
  std::optional<OutputFile> answer_;
  std::optional<OutputFile> trace_;
  std::unique_ptr<em::TraceWriter> writer_;
};

}  // namespace tandem::experiments::detail
