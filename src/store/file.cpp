#include "store/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>
#include <utility>

#include "core/outcome.hpp"

namespace kluft::store {

File::File(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail((flags & O_CREAT) != 0 ? "create" : "open");
}

File::File(File&& other) noexcept : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

void File::fail(std::string_view action) const {
  const std::string reason = std::generic_category().message(errno);
  throw StorageError(fmt::format("cannot {} {}: {}", action, path_.string(), reason));
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read");
  return status.st_size;
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) bytes.remove_prefix(written);
  }
}

Bytes File::read(std::uint64_t offset, std::size_t count) const {
  Bytes bytes(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got = pread(descriptor_, &bytes[filled], count - filled, static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read");
    if (got > 0) filled += got;
  }
  bytes.resize(filled);
  return bytes;
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

Replacement::Replacement(std::filesystem::path target, const std::filesystem::path& folder)
    : target_(std::move(target)) {
  // Processes on different nodes may share a process id, but hardly a nanosecond as well.
  path_ =
      folder / fmt::format("kluft-{}-{:x}.tmp", getpid(), std::chrono::system_clock::now().time_since_epoch().count());
}

Replacement::~Replacement() { unlink(path_.c_str()); }

void Replacement::commit() {
  File(path_, O_WRONLY).sync();
  std::error_code error;
  std::filesystem::rename(path_, target_, error);
  if (error) throw StorageError(fmt::format("cannot write {}: {}", target_.string(), error.message()));
  sync_name(target_);
}

void write_whole(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
  Replacement replacement(path, folder_of(path));
  std::ofstream out(replacement.path(), std::ios::binary);
  out.imbue(std::locale::classic());
  if (out) write(out);
  out.close();
  if (!out)
    throw StorageError(fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
  replacement.commit();
}

std::filesystem::path folder_of(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

void sync_name(const std::filesystem::path& path) { File(folder_of(path), O_RDONLY | O_DIRECTORY).sync(); }

}  // namespace kluft::store
