#include <tandem/experiments/formats/files/output_file.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

namespace tandem::experiments {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666;  // Less the umask.

fs::path hidden_name_in(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format(".tandem-{:08x}{:08x}", random(), random());
}

/// Where a chain of links ends, whether or not a file is there yet.
fs::path end_of_links(fs::path path) {
  std::error_code ignored;
  while (fs::is_symlink(path, ignored)) path = path.parent_path() / fs::read_symlink(path);
  return path;
}

}  // namespace

OutputFile::OutputFile(std::string path, std::string option)
    : path_(std::move(path)), option_(std::move(option)) {
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (!exists && (errno != ENOENT || path_.empty())) refuse(errno);
  if (exists && S_ISDIR(existing.st_mode)) refuse(EISDIR);
  if (exists && access(path_.c_str(), W_OK) != 0) refuse(errno);

  if (!exists || S_ISREG(existing.st_mode)) target_ = end_of_links(fs::absolute(path_));
  open_draft(target_.empty() ? fs::temp_directory_path() : target_.parent_path());
  stream_.open(draft_path(), std::ios::in | std::ios::out | std::ios::binary);
  // Some file systems have no modes. The answer is still worth having there.
  if (exists && !target_.empty()) fchmod(draft_, existing.st_mode & ACCESSPERMS);
}

OutputFile::~OutputFile() {
  close(draft_);
  if (!hidden_.empty()) unlink(hidden_.c_str());
}

void OutputFile::open_draft(const fs::path& folder) {
  draft_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, new_file_mode);
  if (draft_ >= 0 && access(draft_path().c_str(), F_OK) == 0) return;
  if (draft_ >= 0) close(draft_);  // Without /proc it could never be given a name.

  const fs::path hidden = hidden_name_in(folder);
  draft_ = open(hidden.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, new_file_mode);
  if (draft_ < 0) refuse(errno);
  hidden_ = hidden;
}

std::string OutputFile::draft_path() const {
  return hidden_.empty() ? fmt::format("/proc/self/fd/{}", draft_) : hidden_.string();
}

void OutputFile::write(const std::function<void(std::ostream&)>& writer) {
  if (stream_) writer(stream_);
  if (!stream_.flush()) fail();
}

void OutputFile::commit() {
  stream_.close();
  if (!stream_) fail();
  if (target_.empty()) {
    std::ofstream device(path_, std::ios::binary);
    std::ifstream draft(draft_path(), std::ios::binary);
    if (draft.peek() != EOF) device << draft.rdbuf();  // Copying nothing counts as a failure.
    device.close();
    if (!device) fail();
    return;
  }
  if (fsync(draft_) != 0) fail();
  if (hidden_.empty()) {
    // A link cannot replace a file, and a rename needs a name to start from.
    const fs::path hidden = hidden_name_in(target_.parent_path());
    if (linkat(AT_FDCWD, draft_path().c_str(), AT_FDCWD, hidden.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail();
    }
    hidden_ = hidden;
  }
  if (rename(hidden_.c_str(), target_.c_str()) != 0) fail();
  hidden_.clear();
}

void OutputFile::refuse(int error) const {
  const std::string cause =
      fmt::format("cannot write {}: {}", path_, std::generic_category().message(error));
  if (detail::is_system_failure(error)) throw SystemError(cause);
  throw InputError(
      fmt::format("{}; give {} a file in a folder that exists and can be written", cause, option_));
}

void OutputFile::fail() const {
  throw SystemError(fmt::format("cannot write {}: {}; make room, or choose another {}", path_,
                                std::generic_category().message(errno), option_));
}

}  // namespace tandem::experiments
