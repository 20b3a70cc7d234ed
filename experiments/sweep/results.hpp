// The files of rows in a sweep's folder: results.jsonl, and results-I-of-N.jsonl for shards.
#pragma once

#include <tandem/experiments/sweep/file_lock.hpp>
#include <tandem/experiments/sweep/stored_record.hpp>

#include <filesystem>
#include <set>

namespace tandem::experiments::detail {

/// Throws InputError if the folder cannot be read.
[[nodiscard]] std::set<std::filesystem::path> files_of_rows(const std::string& folder);

/// A row for each key in these folders: the first that ended, or else the last that did not. A line
/// that is no record is skipped with a note. A JSON array of rows, or indented rows, are read too.
/// Throws InputError if two rows of one key disagree.
[[nodiscard]] std::vector<StoredRecord> read_results(const std::vector<std::string>& folders,
                                                     const Note& note);

/// The right to write one file of rows. Whenever the process stops, the file holds whole rows and
/// at most a part of one more, which the next writer removes.
class ResultsFile {
 public:
  /// Waits until no other process has that right.
  ResultsFile(std::filesystem::path path, const Note& note);

  /// Removes the rows of runs that did not end, for keys that are about to run again.
  void forget_errors(const std::set<std::string>& keys);
  /// It is on the disk when this returns. On a SystemError the file is as it was.
  void append(std::string_view line);

 private:
  void repair_last_line(const Note& note);
  void rewrite_without(const std::set<std::int64_t>& lines);

  std::filesystem::path path_;
  FileLock lock_;
};

}  // namespace tandem::experiments::detail
