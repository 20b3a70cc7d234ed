#include <tandem/em/stores/nameless_file.hpp>

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/uio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

namespace tandem::em::detail {
namespace {

/// Repeats a system call until all the bytes have moved. Gives the error, or 0.
template <class Byte, class Call>
int move_all(int descriptor, Index offset, std::span<Byte> bytes, Call call) {
  while (!bytes.empty()) {
    const ssize_t moved = call(descriptor, bytes.data(), bytes.size(), offset);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return moved < 0 ? errno : EIO;
    bytes = bytes.subspan(static_cast<std::size_t>(moved));
    offset += moved;
  }
  return 0;
}

}  // namespace

NamelessFile::NamelessFile(std::filesystem::path folder)
    : folder_(std::move(folder)),
      descriptor_(open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR)) {
  // Where the file system cannot make a file without a name, it has one for a moment.
  if (descriptor_ < 0 && (errno == EOPNOTSUPP || errno == EISDIR)) {
    std::string name = folder_ / ".tandem-XXXXXX";
    descriptor_ = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor_ >= 0) unlink(name.c_str());
  }
  if (descriptor_ < 0) fail("create", errno);
}

NamelessFile::~NamelessFile() { close(descriptor_); }

void NamelessFile::extend(Index size) {
  if (size <= size_) return;
  std::error_code unknown;
  const std::filesystem::space_info space = std::filesystem::space(folder_, unknown);
  if (!unknown && space.capacity > 0 && std::cmp_greater(size - size_, space.available))
    fail("extend", ENOSPC);
  if (ftruncate(descriptor_, size) != 0) fail("extend", errno);
  size_ = size;
}

void NamelessFile::read(Index offset, std::span<std::byte> bytes) const {
  if (const int error = move_all(descriptor_, offset, bytes, pread)) fail("read", error);
}

void NamelessFile::write(Index offset, std::span<const std::byte> bytes) const {
  if (const int error = move_all(descriptor_, offset, bytes, pwrite)) fail("write", error);
}

void NamelessFile::leave_cache() const {
  if (fdatasync(descriptor_) != 0) fail("write", errno);
  posix_fadvise(descriptor_, 0, 0, POSIX_FADV_DONTNEED);
}

bool NamelessFile::would_wait_for(Index offset) const {
  std::byte byte{};
  const iovec one{&byte, 1};
  return preadv2(descriptor_, &one, 1, offset, RWF_NOWAIT) < 0 && errno == EAGAIN;
}

std::string NamelessFile::path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

bool NamelessFile::can_be_direct() const {
  // Newer kernels accept the flag for tmpfs, which is RAM all the same.
  struct statfs system {};
  if (fstatfs(descriptor_, &system) == 0 && system.f_type == TMPFS_MAGIC) return false;
  const int direct = open(path().c_str(), O_RDWR | O_DIRECT | O_CLOEXEC);
  if (direct >= 0) close(direct);
  return direct >= 0;
}

void NamelessFile::fail(const char* action, int error) const {
  throw DiskError(error != 0 ? error : EIO, std::generic_category(),
                  std::string("cannot ") + action + " the external memory in " + folder_.string());
}

}  // namespace tandem::em::detail
