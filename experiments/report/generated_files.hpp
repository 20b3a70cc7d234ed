#pragma once

#include <tandem/experiments/sweep/file_lock.hpp>

#include <map>
#include <set>
#include <string>

namespace tandem::experiments::detail {

/// A set of files in a folder that is made anew each time, without loss: a file that someone has
/// edited since, or put there, is moved aside before its name is used. A hidden list in the folder
/// has the hash of each file as it was made.
class GeneratedFiles {
 public:
  /// `set` names the list. The folder must exist.
  GeneratedFiles(std::filesystem::path folder, const std::string& set, Note note);

  /// Names are relative to the folder. These throw SystemError, for a full disk say.
  void write(const std::string& name, std::string_view text);
  /// For a file that another program is about to write. Nothing is left at its path.
  void expect(const std::string& name);
  /// Removes the files of the last time that are not made again, and saves the list.
  void finish();

 private:
  [[nodiscard]] bool is_as_made(const std::string& name) const;
  /// Adds to the list at once, in case `finish` is never reached.
  void announce(const std::string& name, std::string_view digest) const;
  void move_aside(const std::string& name) const;

  std::filesystem::path folder_;
  std::filesystem::path list_;
  Note note_;
  FileLock lock_;
  /// The hashes that each file may have without having been edited.
  std::map<std::string, std::set<std::string>> before_;
  std::set<std::string> made_;
};

}  // namespace tandem::experiments::detail
