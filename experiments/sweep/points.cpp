#include <tandem/experiments/catalogue/composition.hpp>
#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/run/request_check.hpp>
#include <tandem/experiments/sweep/points.hpp>
#include <tandem/experiments/sweep/spec.hpp>
#include <tandem/experiments/sweep/stored_record.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace tandem::experiments::detail {
namespace {

constexpr double most_points = 200'000;

/// Moves on to the next way to choose from the axes, the last one fastest. False after the last.
bool advance(std::vector<std::size_t>& choice, const Grid& grid) {
  for (std::size_t k = choice.size(); k-- > 0;) {
    if (++choice[k] < grid.axes[k].values.size()) return true;
    choice[k] = 0;
  }
  return false;
}

/// The line of the first key that a message names: as an option, or as its first word.
std::int64_t line_for(const Grid& grid, const std::string& message) {
  std::vector<std::string_view> words;
  split_words(message, words);
  for (std::size_t k = 0; k < words.size(); ++k) {
    const bool is_option = words[k].starts_with("--");
    const std::string_view name =
        words[k].substr(0, words[k].find_first_of(",;")).substr(is_option ? 2 : 0);
    for (const Axis& axis : grid.axes) {
      if (axis.key == name && (is_option || k == 0)) return axis.line;
    }
  }
  return grid.line;
}

/// Turns the grids of one spec into points.
class Expander {
 public:
  Expander(const Catalogue& catalogue, std::string path, std::int64_t first_seed)
      : catalogue_(catalogue), path_(std::move(path)), first_seed_(first_seed) {}

  void expand(const Grid& grid, const std::function<void(Point)>& take) {
    const std::set<std::string> shared = own_options_in(grid);
    std::vector<std::size_t> choice(grid.axes.size());
    do {
      try {
        take(point_at(grid, choice, shared));
      } catch (const InputError& error) {
        fail(line_for(grid, error.what()), error.what());
      }
    } while (advance(choice, grid));
  }

  [[noreturn]] void fail(std::int64_t line, std::string_view message) const {
    refuse("{}:{}: {}", path_, std::max<std::int64_t>(line, 1), message);
  }

 private:
  static const Axis* axis_named(const Grid& grid, std::string_view key) {
    const auto axis = std::find_if(grid.axes.begin(), grid.axes.end(),
                                   [&](const Axis& x) { return x.key == key; });
    return axis == grid.axes.end() ? nullptr : &*axis;
  }

  [[nodiscard]] Algorithm algorithm_of(const std::string& name, const OptionValues& values) const {
    OptionValues via;
    if (values.contains("via")) via.insert(*values.find("via"));
    return catalogue_.find(name, request_from(catalogue_, name, {}, via).via);
  }

  /// The options that some algorithm of the grid has, on some route. The others go without them.
  [[nodiscard]] std::set<std::string> own_options_in(const Grid& grid) const {
    const Axis* const algorithms = axis_named(grid, "algorithm");
    if (algorithms == nullptr)
      fail(grid.line, "no algorithm is given; add a line such as algorithm = \"matmul\"");
    std::set<std::string> names;
    const auto learn = [&](const OptionValues& route, std::int64_t line) {
      try {
        for (const auto& value : algorithms->values) {
          for (const Option& option : algorithm_of(value.at(0), route).options)
            names.insert(option.name);
        }
      } catch (const InputError& error) {
        fail(line, error.what());
      }
    };
    learn({}, algorithms->line);
    if (const Axis* const routes = axis_named(grid, "via")) {
      for (const auto& value : routes->values) {
        if (!value.empty()) learn({{"via", value.front()}}, routes->line);
      }
    }
    return names;
  }

  Point point_at(const Grid& grid, const std::vector<std::size_t>& choice,
                 const std::set<std::string>& shared) {
    std::vector<std::string> files;
    OptionValues values;
    for (std::size_t k = 0; k < choice.size(); ++k) {
      const std::vector<std::string>& value = grid.axes[k].values[choice[k]];
      if (grid.axes[k].key == "files") {
        files = value;
      } else if (!value.empty()) {
        values[grid.axes[k].key] = value.front();
      }
    }
    const std::string name = values.extract("algorithm").mapped();
    const Algorithm algorithm = algorithm_of(name, values);
    std::erase_if(values, [&](const auto& value) {
      return shared.contains(value.first) && algorithm.option(value.first) == nullptr;
    });

    Point point;
    point.written = algorithm.completed(request_from(catalogue_, algorithm.name, files, values));
    point.written.seed = tcu::exact_sum(point.written.seed, first_seed_ - 1);
    point.request = point.written;
    check_request(algorithm, point.request, false);
    for (std::string& file : point.request.files) file = found(file);
    for (auto& [option, value] : point.request.options) {
      const auto& names_file = algorithm.option(option)->names_file;
      if (names_file && names_file(value)) value = found(value);
    }
    for (const Measure& measure : catalogue_.measures()) std::ignore = measure.plan(point.request);
    point.work = try_options(algorithm, point.request);
    for (const std::string& input : algorithm.inputs(point.request))
      point.digests.emplace_back(digest_of(input));
    point.key = StoredRecord::parse(failure_json(point.written, point.digests, {})).value().key;
    return point;
  }

  /// Beside the spec, or else in the working folder.
  [[nodiscard]] std::string found(const std::string& file) const {
    const std::filesystem::path beside = std::filesystem::path(path_).parent_path() / file;
    std::error_code ignored;
    return std::filesystem::exists(beside, ignored) ? beside.string() : file;
  }

  std::string digest_of(const std::string& path) {
    if (digests_.contains(path)) return digests_.at(path);
    if (const auto digest = sha256_of_file(path)) return digests_[path] = *digest;
    refuse(
        "files has {}, which is no regular file that can be read; give a path from the spec's "
        "folder or from the working folder",
        in_quotes(path));
  }

  /// Only a problem and an algorithm know what their options take, so this plans a run that is
  /// cheap to prepare. It gives the work if that is the point's own instance.
  static std::optional<double> try_options(const Algorithm& algorithm, Request request) {
    if (std::error_code ignored;
        request.io.disk && !std::filesystem::is_directory(*request.io.disk, ignored)) {
      refuse("--disk cannot be {}; give it a folder that exists", in_quotes(*request.io.disk));
    }
    constexpr tcu::Index small = 16;
    const bool own_instance = algorithm.oblivious && request.size;
    const bool executes = !request.count_only;
    const bool own_words = request.size.has_value();
    if (!own_instance) request.size = std::min(small, request.size.value_or(small));
    request.files.clear();
    request.count_only = algorithm.oblivious;
    try {
      const std::vector<TimeBound> bounds = algorithm.prepare(request).claims.time_bounds;
      if (!executes) return 0;
      if (own_instance && !bounds.empty()) return bounds.back().rest;
    } catch (const WordMisfit&) {
      if (own_words) throw;
    } catch (const TooLarge&) {  // Size is no mistake in the spec. It fails the one point.
    } catch (const std::overflow_error&) {
    }
    return std::nullopt;
  }

  const Catalogue& catalogue_;
  std::string path_;
  std::int64_t first_seed_;
  std::map<std::string, std::string> digests_;
};

}  // namespace

std::vector<Point> points_of(const Catalogue& catalogue, const std::vector<std::string>& specs,
                             std::int64_t first_seed) {
  std::vector<Option> options;
  for (const auto& [owner, own] : catalogue.options())
    options.insert(options.end(), own.begin(), own.end());
  std::vector<Point> points;
  std::set<std::string> keys;
  for (const std::string& path : specs) {
    Expander expander(catalogue, path, first_seed);
    for (const Grid& grid : read_spec(options, load(path))) {
      double count = 1;
      for (const Axis& axis : grid.axes) count *= static_cast<double>(axis.values.size());
      if (count += static_cast<double>(points.size()); count > most_points) {
        expander.fail(grid.line,
                      fmt::format("that makes {} points, and a sweep takes {}; split the spec",
                                  with_decimals(count, 0), with_decimals(most_points, 0)));
      }
      expander.expand(grid, [&](Point point) {
        if (keys.insert(point.key).second) points.push_back(std::move(point));
      });
    }
  }
  return points;
}

}  // namespace tandem::experiments::detail
