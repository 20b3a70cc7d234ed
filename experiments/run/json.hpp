#pragma once

#include <tandem/experiments/catalogue/problem.hpp>

#include <nlohmann/json.hpp>

namespace tandem::experiments::detail {

using Json = nlohmann::ordered_json;

/// On one line. A file's name need not be UTF-8, and JSON must be.
inline std::string dumped(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json json_of(const Fields& fields) {
  Json json = Json::object();
  for (const Field& field : fields)
    std::visit([&](const auto& value) { json[field.name] = value; }, field.value);
  return json;
}

/// Where a record has the sections of the measures that were added to the catalogue.
inline constexpr std::string_view added_measures = "/measures/";

}  // namespace tandem::experiments::detail
