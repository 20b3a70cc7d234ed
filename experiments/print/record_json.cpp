#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/text/version.hpp>

#include <nlohmann/json.hpp>

namespace tandem::experiments {
namespace {

using Json = nlohmann::ordered_json;

// A file's name need not be UTF-8, and JSON must be.
std::string line_of(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json json_of(const Fields& fields) {
  Json json = Json::object();
  for (const Field& field : fields) {
    std::visit([&](const auto& value) { json[field.name] = value; }, field.value);
  }
  return json;
}

Json json_of(const tcu::Cost& cost) {
  return {{"calls", cost.calls},
          {"unit_time", cost.unit_time},
          {"cpu_time", cost.cpu_time},
          {"time", cost.time()},
          {"cycles", cost.cycles},
          {"parallel_time", cost.parallel_time},
          {"serial_time", cost.serial_time}};
}

Json json_of(const em::Cost& cost) {
  return {
      {"misses", cost.misses}, {"reads", cost.reads}, {"writes", cost.writes}, {"ios", cost.ios()}};
}

template <class Cost>
Json json_of(const Measurement<Cost>& measured) {
  Json json = json_of(measured.total);
  json["seconds"] = measured.seconds;
  json["phases"] = Json::array();
  for (const auto& phase : measured.phases) {
    json["phases"].emplace_back(Json{{"name", phase.name}}).update(json_of(phase.cost));
  }
  return json;
}

Json without(const char* count, Json measurement) {
  measurement.erase(count);
  if (!measurement.contains("phases")) return measurement;
  for (Json& phase : measurement["phases"]) phase.erase(count);
  return measurement;
}

/// With those counts that such a machine has.
Json as_on(const tcu::Parameters& parameters, Json counts) {
  if (parameters.unit != tcu::Unit::systolic) counts = without("cycles", counts);
  return parameters.units ? counts : without("parallel_time", without("serial_time", counts));
}

Json json_of(const IoMeasurement& measured, const IoOptions& io) {
  Json json{{"memory", measured.parameters.memory},
            {"block", measured.parameters.block},
            {"policy", name_of(io.policy)},
            {"peak_words", measured.peak_words}};
  json.update(io.policy == Policy::theorem ? without("misses", json_of(measured))
                                           : json_of(measured));
  if (!measured.disk) return json;
  json["disk"] = {{"folder", or_null(io.disk)},
                  {"bytes_read", measured.disk->model.read},
                  {"bytes_written", measured.disk->model.written},
                  {"stxxl_bytes_read", measured.disk->stxxl.read},
                  {"stxxl_bytes_written", measured.disk->stxxl.written}};
  return json;
}

Json ratio_of(std::optional<tcu::Count> measured, tcu::Count bound) {
  if (!measured || bound <= 0) return {};
  return static_cast<double>(*measured) / static_cast<double>(bound);
}

/// Each bound as a `quantity` of `value_of(its I/Os)`, against what was measured of that.
Json json_of(const std::vector<reductions::LowerBound>& bounds, const char* quantity,
             tcu::Count (*value_of)(tcu::Count), std::optional<tcu::Count> measured) {
  Json list = Json::array();
  for (const reductions::LowerBound& bound : bounds) {
    const tcu::Count value = value_of(bound.ios);
    list.push_back(
        {{"source", bound.source},
         {"reference", bound.reference},
         {"formula", bound.formula},
         {"covers", bound.covers},
         {"constant_known", bound.constant_known},
         {quantity, value},
         {"ratio", ratio_of(measured, value)},
         {"holds", measured && bound.constant_known ? Json(value <= *measured) : Json()}});
  }
  return list;
}

Json json_of(const std::vector<TimeBound>& bounds, tcu::Count latency) {
  Json list = Json::array();
  for (const TimeBound& bound : bounds) {
    list.push_back({{"source", bound.source},
                    {"formula", bound.formula},
                    {"calls", bound.calls},
                    {"rest", bound.rest},
                    {"value", bound.value(latency)},
                    {"assumes", bound.assumes},
                    {"applies", bound.applies},
                    {"as_stated", bound.as_stated},
                    {"tight", bound.tight}});
    if (!bound.phase.empty()) list.back()["phase"] = bound.phase;
    if (bound.carried) list.back()["carried"] = true;
  }
  return list;
}

Json what_was_asked(const Request& request, const Digests& digests) {
  Json parameters = json_of(detail::parameters_of(request));
  if (!request.size) parameters["files"] = request.files;
  Json input = request.size ? Json{{"size", *request.size}, {"seed", request.seed}}
                            : Json{{"files", request.files}};
  Json& sha256 = input["sha256"] = Json::array();
  for (const auto& digest : digests) sha256.push_back(or_null(digest));
  return {{"schema", json_schema},
          {"version", version()},
          {"algorithm", request.algorithm},
          {"via", request.via},
          {"m", request.parameters.m},
          {"latency", request.parameters.latency},
          {"unit", request.parameters.unit == tcu::Unit::systolic ? "systolic" : "blas"},
          {"preset", request.preset ? Json(request.preset->name) : Json()},
          {"count_only", request.count_only},
          {"parameters", parameters},
          {"input", input}};
}

/// Of all that makes the instance, and of nothing else: not of a file's name, nor of a scheme.
Json instance_hash(const Record& record) {
  const Request& request = record.request;
  Json makings{record.problem.name, json_of(record.instance)};
  if (request.size) makings.insert(makings.end(), {*request.size, request.seed});
  if (const Reading& reading = request.reading; reading != Reading{}) {
    makings.push_back({reading.format ? name_of(*reading.format) : "", or_null(reading.skip_lines),
                       or_null(reading.decimal)});
    if (reading.columns) makings.back().push_back(*reading.columns);
  }
  for (std::size_t k = 0; k < request.files.size(); ++k) {
    if (k >= record.digests.size() || !record.digests[k]) return {};
    makings.push_back(*record.digests[k]);
  }
  return detail::sha256_of_text(line_of(makings));
}

Json what_ran(const Record& record) {
  Json json = what_was_asked(record.request, record.digests);
  json["input"].update({{"hash", instance_hash(record)}, {"words", record.input_words}});
  if (record.request.size) json["input"]["generated"] = record.problem.generates;
  json["input"].update(json_of(record.instance));
  json.update(
      {{"problem", record.problem.name},
       {"native", record.native},
       {"settings", json_of(record.settings)},
       {"random_counts", record.random_counts},
       {"verified", or_null(record.verified)},
       {"warnings", record.warnings},
       {"result", json_of(record.result)},
       {"host_words",
        {{"placed", or_null(record.host_words.placed)}, {"loaded", record.host_words.loaded}}}});
  if (record.certificate_skipped) json["certificate_skipped"] = *record.certificate_skipped;
  if (record.request.precision)
    json.update({{"error", or_null(record.error)}, {"error_bound", or_null(record.error_bound)}});
  return json;
}

Json json_of(const ReductionRecord& reduction) {
  Json own = Json::object();
  if (reduction.own_on_tcu) own["tcu"] = as_on({}, json_of(*reduction.own_on_tcu));
  if (reduction.own_on_weak) own["weak"] = as_on({}, json_of(*reduction.own_on_weak));
  if (reduction.own_on_em) own["em"] = without("misses", json_of(*reduction.own_on_em));
  const auto& bound = reduction.carried;
  return {{"name", reduction.name},
          {"from", reduction.from},
          {"to", reduction.to},
          {"solver", reduction.solver},
          {"instances", reduction.instances},
          {"own", own},
          {"carried", bound ? Json{{"lower_bound", bound->ios},
                                   {"source", bound->source},
                                   {"formula", bound->formula},
                                   {"covers", bound->covers}}
                            : Json()}};
}

Json json_of(const reductions::TimeLowerBound& bound, std::optional<tcu::Count> weak_time) {
  return {{"time", bound.time},
          {"source", bound.source},
          {"formula", bound.formula},
          {"covers", bound.covers},
          {"ratio", ratio_of(weak_time, bound.time)},
          {"holds", weak_time ? Json(bound.time <= *weak_time) : Json()}};
}

void add_bounds(Json& json, const Record& record) {
  json["time_bounds"] = json_of(record.time_bounds, record.request.parameters.latency);
  json["phase_bounds"] = json_of(record.phase_bounds, record.request.parameters.latency);
  const reductions::Transfer& transfer = record.transfer;
  json["transfer"] = {{"lower_bound", transfer.lower_bound},
                      {"source", record.lower_bounds.front().source},
                      {"formula", record.lower_bounds.front().formula},
                      {"covers", record.lower_bounds.front().covers},
                      {"implied_weak_time", reductions::implied_weak_time(transfer.theorem_bound)},
                      {"holds", or_null(transfer.holds())}};
  if (transfer.parallel_time)
    json["transfer"]["implied_parallel_time"] = transfer.implied_parallel_time();
  json["io_bounds"] = json_of(
      record.lower_bounds, "ios", [](tcu::Count ios) { return ios; }, transfer.ios);
  json["weak_bounds"] =
      json_of(record.theorem_bounds, "time", reductions::implied_weak_time, transfer.weak_time);
  Json& on_time = json["time_lower_bound"] = json_of(record.time_lower_bound(), transfer.weak_time);
  on_time["direct"] =
      record.direct_bound ? json_of(*record.direct_bound, transfer.weak_time) : Json();
  on_time["transferred"] =
      json_of(reductions::transferred(record.theorem_bounds.front()), transfer.weak_time);
  if (const auto& tall = record.tall_transfer) {
    json["tall_transfer"] = {{"memory", tall->memory},
                             {"lower_bound", tall->lower_bound},
                             {"ios", tall->ios},
                             {"implied_time", reductions::implied_weak_time(tall->lower_bound)},
                             {"holds", tall->holds()}};
  }
  if (record.unit_bounds) {
    json["unit_bounds"] = {{"calls", record.unit_bounds->calls},
                           {"unit_time", record.unit_bounds->unit_time},
                           {"holds", or_null(record.meets_unit_bounds())}};
  }
  if (record.slowdown) {
    json["slowdown"] = {{"ratio", record.slowdown->ratio()},
                        {"holds", or_null(record.slowdown->holds())}};
  }
}

}  // namespace

std::string to_json(const Record& record) {
  const tcu::Parameters& unit = record.request.parameters;
  Json json = what_ran(record);
  if (record.on_tcu) json["tcu"] = as_on(unit, json_of(*record.on_tcu));
  if (record.on_weak) json["weak"] = as_on(unit, json_of(*record.on_weak));
  if (record.on_em) json["em"] = json_of(*record.on_em, record.request.io);
  for (const ReductionRecord& reduction : record.reductions)
    json["reductions"].push_back(json_of(reduction));
  add_bounds(json, record);
  json["failures"] = record.failures;
  return line_of(json);
}

std::string detail::failure_json(const Request& request, const Digests& digests,
                                 const Failure& failure) {
  Json json = what_was_asked(request, digests);
  json["error"] = {{"status", failure.status}, {"message", failure.message}};
  json["failures"] = {failure.message};
  return line_of(json);
}

std::string to_json(const Curve& curve) {
  Json json = what_ran(curve.record);
  json["block"] = curve.record.request.io.block;
  json["accesses"] = curve.accesses;
  json["least_memory"] = curve.least_memory;
  Json& points = json["curve"] = Json::array();
  for (const CurvePoint& point : curve.points) {
    points.push_back({{"memory", point.memory},
                      {"misses", point.misses},
                      {"lower_bound", point.lower_bound.ios},
                      {"source", point.lower_bound.source},
                      {"holds", point.holds()}});
  }
  json["failures"] = curve.record.failures;
  return line_of(json);
}

}  // namespace tandem::experiments
