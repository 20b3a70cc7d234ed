#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/experiments/text/version.hpp>

namespace tandem::experiments {
namespace {

using detail::Json, detail::json_of, detail::or_null;

std::string line_of(const Json& json) { return detail::dumped(json) + '\n'; }

void add_section(Json& record, const Section& section) {
  Json keys = section.json.empty() ? Json::object() : Json::parse(section.json);
  keys.update(json_of(section.counts));
  if (section.seconds) keys["seconds"] = *section.seconds;
  if (!section.counts.empty()) keys["phases"] = Json::array();
  for (const Section::Phase& phase : section.phases)
    keys["phases"].emplace_back(Json{{"name", phase.name}}).update(json_of(phase.counts));
  // A pointer would take a measure whose name is a number for a place in an array.
  if (section.place.starts_with(detail::added_measures))
    record["measures"][section.title] = keys;
  else if (!keys.empty())
    record[Json::json_pointer(section.place)].update(keys);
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
       {"twin", record.twin},
       {"method", record.method},
       {"settings", json_of(record.settings)},
       {"random_counts", record.random_counts},
       {"verified", or_null(record.verified)},
       {"warnings", record.warnings},
       {"result", json_of(record.result)},
       {"host_words",
        {{"placed", or_null(record.host_words.placed)}, {"loaded", record.host_words.loaded}}}});
  if (record.certificate_skipped) json["certificate_skipped"] = *record.certificate_skipped;
  for (const Section& section : record.sections()) add_section(json, section);
  return json;
}

}  // namespace

std::string to_json(const Record& record) {
  Json json = what_ran(record);
  // The keys keep their released order, which is not that of the text.
  for (const std::string_view name :
       split_list("reductions,time_bounds,phase_bounds,transfer,io_bounds,weak_bounds,time_lower_"
                  "bound,tcu_lower_bound,tall_transfer,unit_bounds,slowdown,measures")) {
    if (const auto found = json.find(name); found != json.end()) {
      Json value = std::move(*found);
      json.erase(found);
      json[name] = std::move(value);
    }
  }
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
                      {"proof", name_of(point.lower_bound.proof)},
                      {"holds", point.holds()}});
  }
  json["failures"] = curve.record.failures;
  return line_of(json);
}

}  // namespace tandem::experiments
