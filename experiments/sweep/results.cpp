#include <tandem/experiments/formats/files/output_file.hpp>
#include <tandem/experiments/sweep/results.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace tandem::experiments::detail {
namespace {

namespace fs = std::filesystem;

struct Line {
  std::string text;
  std::int64_t number = 0;
  /// A line end follows it.
  bool complete = true;
};

using Visit = std::function<void(const Line&)>;

/// The bytes of the JSON object that starts `text`, or npos if it is not closed.
std::size_t object_size(std::string_view text) {
  std::int64_t depth = 0;
  bool quoted = false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '\\') {
      ++k;
    } else if (text[k] == '"') {
      quoted = !quoted;
    } else if (!quoted && (text[k] == '{' || text[k] == '}')) {
      depth += text[k] == '{' ? 1 : -1;
      if (depth == 0) return k + 1;
    }
  }
  return std::string_view::npos;
}

/// Whether another program has made the rows into an array, or has indented them.
bool is_reshaped(const fs::path& path) {
  std::string start(256, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF"))
    throw InputError(path.string() + " is in UTF-16, and rows are in UTF-8; save it as that");
  start.erase(0, start.find_first_not_of("\xEF\xBB\xBF \t\r\n"));
  std::erase_if(start, [](char c) { return c == ' ' || c == '\t'; });
  if (start.starts_with("{\n") || start.starts_with("{\r")) return true;
  std::erase_if(start, [](char c) { return c == '\r' || c == '\n'; });
  return start.starts_with("[{") || start == "[]";
}

/// Gives each record of such a file as one line.
void visit_objects(const fs::path& path, std::string_view text, const Visit& visit) {
  Line line{.text = "", .number = 1};
  while (!text.empty()) {
    const std::size_t gap = std::min(text.find_first_not_of("\xEF\xBB\xBF[], \t\r\n"), text.size());
    const std::size_t size = gap > 0 ? gap : object_size(text);
    if (gap == 0 && (text.front() != '{' || size == std::string_view::npos)) {
      refuse(
          "{}:{}: this is no whole record, in a JSON array or among indented records; mend it, or "
          "move the file away",
          path.string(), line.number);
    }
    line.text = text.substr(0, size);
    text.remove_prefix(size);
    const auto feeds = std::erase(line.text, '\n');
    const auto returns = std::erase(line.text, '\r');
    if (gap == 0) visit(line);
    line.number += static_cast<std::int64_t>(std::max(feeds, returns));
  }
}

/// A line ends with LF, CR LF or CR.
void visit_lines(std::istream& file, const Visit& visit) {
  Line line;
  for (std::string text; std::getline(file, text);) {
    std::size_t at = 0;
    do {
      const std::size_t end = std::min(text.find('\r', at), text.size());
      line = {text.substr(at, end - at), line.number + 1, end < text.size() || !file.eof()};
      visit(line);
      at = end + 1;
    } while (at < text.size());
  }
}

void for_each_line(const fs::path& path, const Visit& visit) {
  if (std::error_code ignored; !fs::is_regular_file(path, ignored))
    throw InputError(path.string() + " is no regular file, and so cannot keep rows; move it away");
  std::ifstream file(path, std::ios::binary);
  std::string whole;
  if (is_reshaped(path)) {
    for (std::string line; std::getline(file, line);) whole.append(line).append(1, '\n');
  } else {
    visit_lines(file, visit);
  }
  if (!file.eof() || file.bad()) {
    refuse("cannot read {}: {}; make it readable, or move it away", path.string(),
           std::generic_category().message(errno));
  }
  visit_objects(path, whole, visit);
}

/// Whether a writer stopped inside this line. After a power cut, NULs may stand for its bytes.
bool is_cut_short(const Line& line) {
  return !line.complete &&
         (line.text.find_first_not_of('\0') == std::string::npos ||
          (line.text.starts_with('{') && object_size(line.text) == std::string::npos));
}

std::optional<StoredRecord> row_of(const fs::path& path, const Line& line) {
  try {
    return StoredRecord::parse(line.text);
  } catch (const InputError& error) {
    refuse("{}:{}: {}", path.string(), line.number, error.what());
  }
}

}  // namespace

std::set<fs::path> files_of_rows(const std::string& folder) {
  std::error_code error;
  const fs::directory_iterator entries(folder, error);
  if (error) {
    refuse("cannot read {}: {}; give the folder that a sweep had as --out", folder,
           error.message());
  }
  std::set<fs::path> paths;
  for (const fs::directory_entry& entry : entries) {
    const std::string name = entry.path().filename();
    if (name == "results.jsonl" || (name.starts_with("results-") && name.ends_with(".jsonl")))
      paths.insert(entry.path());
  }
  return paths;
}

std::vector<StoredRecord> read_results(const std::vector<std::string>& folders, const Note& note) {
  std::vector<StoredRecord> rows;
  std::map<std::string, std::size_t> positions;
  const auto add = [&](StoredRecord row, const std::string& place) {
    const auto [position, is_new] = positions.emplace(row.key, rows.size());
    StoredRecord& known = is_new ? rows.emplace_back() : rows[position->second];
    if (!is_new && known.ended() && !known.agrees_with(row)) {
      refuse(
          "{}: {} has other counts here (version {}) than in an earlier row (version {}); leave "
          "out the one that is out of date",
          place, row.name(), row.text("version"), known.text("version"));
    }
    if (is_new || !known.ended() || row.bounds_edition() > known.bounds_edition())
      std::swap(known, row);
    if (!is_new) known.take_measures_of(row);
  };
  for (const std::string& folder : folders) {
    for (const fs::path& path : files_of_rows(folder)) {
      for_each_line(path, [&](const Line& line) {
        const std::string place = fmt::format("{}:{}", path.string(), line.number);
        if (auto row = row_of(path, line)) {
          add(std::move(*row), place);
        } else if (line.text.find_first_not_of(" \t\r") != std::string::npos) {
          note(place + (is_cut_short(line)
                            ? ": warning: the last line is unfinished, and is skipped"
                            : ": warning: this line is no record of a run, and is skipped"));
        }
      });
    }
  }
  return rows;
}

ResultsFile::ResultsFile(fs::path path, const Note& note)
    : path_(std::move(path)), lock_(path_, note) {
  const Descriptor made(path_, O_WRONLY);
  repair_last_line(note);
}

void ResultsFile::repair_last_line(const Note& note) {
  Line last;
  for_each_line(path_, [&](const Line& line) { last = line; });
  if (is_reshaped(path_)) {
    rewrite_without({});
    return note(path_.string() + ": its records are put one to a line, so that rows can follow");
  }
  if (last.complete) return;
  std::ignore = row_of(path_, last);  // The file of a later version is left as it is.
  if (!is_cut_short(last)) return append("\n");
  fs::resize_file(path_, fs::file_size(path_) - last.text.size());
  note(fmt::format("{}:{}: an unfinished row is removed", path_.string(), last.number));
}

void ResultsFile::forget_errors(const std::set<std::string>& keys) {
  std::set<std::int64_t> outdated;
  for_each_line(path_, [&](const Line& line) {
    const auto row = row_of(path_, line);
    if (row && !row->ended() && keys.contains(row->key)) outdated.insert(line.number);
  });
  if (!outdated.empty()) rewrite_without(outdated);
}

void ResultsFile::rewrite_without(const std::set<std::int64_t>& lines) {
  OutputFile file(path_, "--out");
  file.write([&](std::ostream& out) {
    for_each_line(path_, [&](const Line& line) {
      if (!lines.contains(line.number)) out << line.text << '\n';
    });
  });
  file.commit();
}

void ResultsFile::append(std::string_view line) {
  const Descriptor file(path_, O_WRONLY | O_APPEND);
  const off_t size = lseek(file.number(), 0, SEEK_END);
  while (!line.empty()) {
    const ssize_t written = write(file.number(), line.data(), line.size());
    if (written < 0 && errno != EINTR) break;
    line.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  if (line.empty() && fdatasync(file.number()) == 0) return;
  const int error = errno;
  std::ignore = ftruncate(file.number(), size);  // Or else the next writer removes the part.
  cannot_write(path_, error);
}

}  // namespace tandem::experiments::detail
