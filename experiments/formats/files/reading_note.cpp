#include <tandem/experiments/formats/files/reading_note.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {

std::string number_of_things(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", with_commas(static_cast<std::int64_t>(count)), thing,
                     count == 1 ? "" : "s");
}

void ReadingNote::ignore(const std::string& kind, const std::string& which) {
  // Every column is named, since any of them may be the one that the user thinks is read.
  const std::size_t most = kind == "column" ? 100 : 5;
  auto known = std::ranges::find(ignored_, kind, &Ignored::kind);
  if (known == ignored_.end()) known = ignored_.insert(known, {kind});
  if (std::ranges::count(known->shown, which) > 0) return;
  if (known->shown.size() < most)
    known->shown.push_back(which);
  else
    ++known->more;
}

void ReadingNote::ignore_options(const Reading& reading) {
  if (reading.format) ignore("option", "--input-format");
  if (reading.columns) ignore("option", "--columns");
}

void ReadingNote::warn(const std::string& warning) {
  if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
}

void ReadingNote::add_to(std::vector<std::string>& notes, const std::string& path,
                         std::string_view how) const {
  std::string line = fmt::format("{}: read as {}", path, how);
  for (const Ignored& things : ignored_) {
    line += fmt::format("; {}{}{} {}", &things == ignored_.data() ? "ignored: " : "", things.kind,
                        things.shown.size() > 1 ? "s" : "", fmt::join(things.shown, ", "));
    if (things.more > 0) line += fmt::format(" and {} more", things.more);
  }
  notes.push_back(line);
  for (const std::string& warning : warnings_)
    notes.push_back(fmt::format("{}: warning: {}", path, warning));
}

}  // namespace tandem::experiments
