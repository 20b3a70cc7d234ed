#include <tandem/experiments/report/figures_of_a_run.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {

tcu::Cost tcu_cost_of(const StoredRecord& run, const std::string& path) {
  const auto count = [&](const char* key) { return run.count(path + key); };
  return {count("/calls"),         count("/unit_time"),  count("/cpu_time"), 0,
          count("/parallel_time"), count("/serial_time")};
}

std::vector<tcu::PhaseCost<tcu::Cost>> tcu_phases_of(const StoredRecord& run) {
  std::vector<tcu::PhaseCost<tcu::Cost>> phases;
  for (std::size_t k = 0; k < run.length("tcu/phases"); ++k) {
    const std::string path = fmt::format("tcu/phases/{}", k);
    phases.push_back({run.text(path + "/name"), tcu_cost_of(run, path)});
  }
  return phases;
}

std::vector<TimeBound> time_bounds_of(const StoredRecord& run) {
  std::vector<TimeBound> bounds;
  for (const char* const list : {"time_bounds", "phase_bounds"}) {
    for (std::size_t k = 0; k < run.length(list); ++k) {
      const auto at = [&](const char* key) { return fmt::format("{}/{}/{}", list, k, key); };
      bounds.push_back({run.text(at("source")), run.text(at("formula")),
                        run.number(at("calls")).value(), run.number(at("rest")).value(),
                        run.text(at("assumes")), run.flag(at("applies")) == true,
                        run.flag(at("as_stated")) == true, run.flag(at("tight")) == true,
                        run.text(at("phase"))});
      if (bounds.back().source.empty()) bounds.back().source = run.text("algorithm");
      bounds.back().reason = run.text(at("reason"));
    }
  }
  return bounds;
}

std::string bound_source_of(const StoredRecord& run) {
  return run.text("transfer/source") + (run.has("certificate_skipped") ? without_certificate : "");
}

std::optional<tcu::Count> growth_bound_of(const StoredRecord& run) {
  for (std::size_t k = 0; k < run.length("io_bounds"); ++k) {
    if (run.flag(fmt::format("io_bounds/{}/constant_known", k)) == false)
      return run.count(fmt::format("io_bounds/{}/ios", k));
  }
  return std::nullopt;
}

Policy policy_of(const StoredRecord& run) {
  return run.has("parameters/policy") ? policy_named(run.text("parameters/policy"))
                                      : Policy::theorem;
}

bool have_one_method(const StoredRecord& x, const StoredRecord& y) {
  // Releases up to 0.2.0 did not say. These are the other methods that they had.
  if (x.has("method") && y.has("method")) return x.text("method") == y.text("method");
  const auto method = [](const StoredRecord& run) {
    const std::string name = run.text("algorithm");
    return is_listed(name, "strassen,karatsuba,squaring,stencil-em")
               ? name
               : run.text("parameters/scheme");
  };
  return method(x) == method(y);
}

bool has_random_counts(const StoredRecord& run) {
  // Release 0.1.0 did not say, and had these two algorithms whose counts follow the data.
  const std::string graph = run.text("input/graph");
  return run.flag("random_counts")
      .value_or(run.text("algorithm") == "sparse" ||
                (run.text("algorithm") == "apsd" && !graph.empty() && graph != "path" &&
                 graph != "grid"));
}

bool tests_transfer(const StoredRecord& run) {
  const tcu::Count memory = run.count("em/memory");
  return run.has("weak") && run.count("em/block") == 1 && memory % 3 == 0 &&
         memory / 3 == run.count("m");
}

}  // namespace tandem::experiments::detail
