#include <tandem/experiments/formats/files/output_file.hpp>
#include <tandem/experiments/sweep/gaps.hpp>
#include <tandem/experiments/sweep/results.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <cstdio>
#include <fstream>

namespace tandem::experiments::detail {
namespace {

/// It has the key of each point, on a line of its own.
constexpr const char* plan_name = ".points";

/// "shards 1, 2 and 3 of 4 are missing", from the names of the files.
std::vector<std::string> missing_shards(const std::vector<std::string>& folders) {
  std::map<int, std::set<int>> found;
  for (const std::string& folder : folders) {
    for (const std::filesystem::path& path : files_of_rows(folder)) {
      int index = 0;
      int count = 0;
      if (std::sscanf(path.filename().c_str(), "results-%9d-of-%9d", &index, &count) == 2 &&
          index >= 0 && index < count)
        found[count].insert(index);
    }
  }
  std::vector<std::string> sentences;
  for (const auto& [count, indices] : found) {
    constexpr std::size_t most_named = 10;
    const std::int64_t lacking = count - std::ssize(indices);
    std::vector<int> named;
    for (int index = 0; index < count && named.size() < most_named; ++index) {
      if (!indices.contains(index)) named.push_back(index);
    }
    if (lacking == 0) continue;
    sentences.push_back(fmt::format("{} of {} shards {} missing: {}{}", lacking, count,
                                    lacking == 1 ? "is" : "are", fmt::join(named, ", "),
                                    lacking > std::ssize(named) ? " and more" : ""));
  }
  return sentences;
}

}  // namespace

void keep_plan(const std::filesystem::path& folder, const std::vector<Point>& points) {
  OutputFile file(folder / plan_name, "--out");
  file.write([&](std::ostream& out) {
    for (const Point& point : points) out << point.key << '\n';
  });
  file.commit();
}

std::vector<std::string> gaps_in(const std::vector<std::string>& folders,
                                 const std::vector<StoredRecord>& rows) {
  std::set<std::string> lacking;
  bool all_have_plans = true;
  for (const std::filesystem::path folder : folders) {
    std::ifstream plan;
    if (std::error_code ignored; is_regular_file(folder / plan_name, ignored))
      plan.open(folder / plan_name);
    all_have_plans = all_have_plans && plan.is_open();
    for (std::string key; plan >> key;) lacking.insert(key);
  }
  const std::int64_t planned = std::ssize(lacking);
  for (const StoredRecord& row : rows) lacking.erase(row.key);
  if (all_have_plans && lacking.empty()) return {};

  std::vector<std::string> sentences = missing_shards(folders);
  if (!lacking.empty()) {
    sentences.push_back(fmt::format("{} of the {} points that were planned {} missing",
                                    with_commas(std::ssize(lacking)), with_commas(planned),
                                    lacking.size() == 1 ? "is" : "are"));
  }
  if (!sentences.empty())
    sentences.back() += "; run the sweep again, or give the report the other folders too";
  return sentences;
}

}  // namespace tandem::experiments::detail
