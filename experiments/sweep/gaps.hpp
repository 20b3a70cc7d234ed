// What a folder of results still lacks.
#pragma once

#include <tandem/experiments/sweep/points.hpp>
#include <tandem/experiments/sweep/stored_record.hpp>

#include <filesystem>

namespace tandem::experiments::detail {

/// Keeps in the folder which points its latest sweep has, in all shards.
void keep_plan(const std::filesystem::path& folder, const std::vector<Point>& points);

/// A sentence for each sweep of these folders that has points which are not among `rows`.
[[nodiscard]] std::vector<std::string> gaps_in(const std::vector<std::string>& folders,
                                               const std::vector<StoredRecord>& rows);

}  // namespace tandem::experiments::detail
