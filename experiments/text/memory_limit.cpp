#include <tandem/experiments/text/memory_limit.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace tandem::experiments {

std::optional<double> detail::cgroup_limit(const std::filesystem::path& root) {
  std::optional<double> least;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "0::PATH" in version 2, and "ID:memory:PATH" in version 1.
  for (std::string id, controller, path; std::getline(groups, id, ':') &&
                                         std::getline(groups, controller, ':') &&
                                         std::getline(groups, path);) {
    if (!controller.empty() && controller != "memory") continue;
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      // Above memory.high a process is not killed, but is slowed to a halt.
      for (const char* const name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
        std::string text;
        std::ifstream(root / "sys/fs/cgroup" / controller / group / name) >> text;
        if (const auto limit = parse_real(text)) least = std::min(*limit, least.value_or(*limit));
      }
      if (group.empty()) break;
    }
  }
  return least;
}

namespace {

struct Room {
  double bytes = 0;
  const char* given_by = nullptr;
};

const Room& available_room() {
  static const Room room = [] {
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
    Room least{static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page, "this computer has"};
    const auto lower = [&](double bytes, const char* given_by) {
      if (bytes < least.bytes) least = {std::max(bytes, 0.0), given_by};
    };
    lower(detail::cgroup_limit().value_or(least.bytes), "the control group allows");
    double mapped_pages = 0;
    std::ifstream("/proc/self/statm") >> mapped_pages;
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
      lower(static_cast<double>(limit.rlim_cur) - mapped_pages * page, "ulimit -v leaves");
    if (rlimit limit{}; getrlimit(RLIMIT_DATA, &limit) == 0)
      lower(static_cast<double>(limit.rlim_cur), "ulimit -d allows");
    return least;
  }();
  return room;
}

}  // namespace

double MemoryLimit::bytes() const { return chosen ? *chosen : available_room().bytes; }

void MemoryLimit::require(double needed, std::string_view what, std::string_view remedy) const {
  if (needed <= bytes()) return;
  throw TooLarge(
      fmt::format("{} needs about {} of memory and {} {}; {}", what, detail::in_bytes(needed),
                  chosen ? "--max-memory allows" : available_room().given_by,
                  detail::in_bytes(bytes()), remedy),
      needed);
}

std::string detail::in_bytes(double bytes) {
  for (const char* unit : {"KiB", "MiB", "GiB", "TiB"}) {
    bytes /= 1024;
    if (bytes < 999) return fmt::format("{:.3g} {}", bytes, unit);
  }
  return fmt::format("{:.3g} PiB", bytes / 1024);
}

double detail::bytes_option(std::string_view option, std::string_view text) {
  const std::string lower = lowered(trimmed(text));
  std::string_view digits = lower;
  for (const std::string_view ending : {"b", "i"}) {
    if (digits.ends_with(ending)) digits.remove_suffix(1);
  }
  const std::size_t prefix =
      digits.empty() ? std::string_view::npos : std::string_view("kmgt").find(digits.back());
  const int power = prefix == std::string_view::npos ? 0 : static_cast<int>(prefix) + 1;
  if (power > 0) digits.remove_suffix(1);
  const auto number = parse_real(trimmed(digits));
  if (!number || *number <= 0) {
    refuse("--{} cannot be {}; give bytes, or a size such as 512M or 1.5G", option,
           in_quotes(text));
  }
  return std::ldexp(*number, 10 * power);
}

}  // namespace tandem::experiments
