#include "store/workspace.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <thread>

#include "core/outcome.hpp"
#include "core/stopwatch.hpp"
#include "store/frames.hpp"

namespace kluft::store {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view journal_prefix = "journal-";
constexpr std::string_view checkpoint_prefix = "checkpoint-";
constexpr std::array<std::string_view, 3> note_prefixes{"crash-", "running-", "attempts-"};

fs::path numbered_path(const fs::path& folder, std::string_view prefix, std::uint64_t number) {
  return folder / fmt::format("{}{}", prefix, number);
}

/// Nothing if there is no such folder.
std::vector<fs::path> list(const fs::path& folder) {
  std::error_code error;
  const fs::directory_iterator entries(folder, error);
  if (error && error != std::errc::no_such_file_or_directory) {
    throw StorageError(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  }
  return {begin(entries), end(entries)};
}

void nap() { std::this_thread::sleep_for(std::chrono::milliseconds(50)); }

}  // namespace

Workspace::Workspace(fs::path result) : result_(std::move(result)), folder_(fs::path(result_) += extension) {}

std::map<std::uint64_t, fs::path> Workspace::numbered(std::string_view prefix) const {
  std::map<std::uint64_t, fs::path> paths;
  for (const fs::path& path : list(folder_)) {
    const std::string name = path.filename();
    if (!name.starts_with(prefix)) continue;
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
    if (error == std::errc() && *end == '\0') paths[number] = path;
  }
  return paths;
}

std::vector<fs::path> Workspace::journals() const {
  std::vector<fs::path> paths;
  for (const auto& [number, path] : numbered(journal_prefix)) paths.push_back(path);
  return paths;
}

File Workspace::new_journal() const {
  mkdir(folder_.c_str(), 0777);  // without locks, a job that ends may have taken it for unused
  const auto taken = numbered(journal_prefix);
  for (std::uint64_t number = taken.empty() ? 1 : taken.rbegin()->first + 1;; ++number) {
    const fs::path path = numbered_path(folder_, journal_prefix, number);
    try {
      return {path, O_WRONLY | O_CREAT | O_EXCL};
    } catch (const StorageError&) {
      if (!fs::exists(path)) throw;  // otherwise another shard was quicker
    }
  }
}

void Workspace::save_checkpoint(std::uint64_t realization, const Bytes& state) const {
  Replacement checkpoint(numbered_path(folder_, checkpoint_prefix, realization), folder_);
  File(checkpoint.path(), O_WRONLY | O_CREAT | O_EXCL).write(frame(state));
  checkpoint.commit();
}

std::optional<Bytes> Workspace::load_checkpoint(std::uint64_t realization) const {
  const fs::path path = numbered_path(folder_, checkpoint_prefix, realization);
  if (!fs::exists(path)) return std::nullopt;
  const File file(path, O_RDONLY);
  return read_frame(file, 0, file.size());
}

void Workspace::discard_checkpoint(std::uint64_t realization) const {
  unlink(numbered_path(folder_, checkpoint_prefix, realization).c_str());
}

fs::path Workspace::note(Note kind, std::uint64_t realization) const {
  return numbered_path(folder_, note_prefixes[static_cast<std::size_t>(kind)], realization);
}

std::vector<std::uint64_t> Workspace::noted(Note kind) const {
  std::vector<std::uint64_t> realizations;
  for (const auto& entry : numbered(note_prefixes[static_cast<std::size_t>(kind)])) realizations.push_back(entry.first);
  return realizations;
}

void Workspace::clear(bool with_journals) const {
  for (const auto& [number, path] : numbered(checkpoint_prefix)) fs::remove(path);
  for (const std::string_view prefix : note_prefixes) {
    for (const auto& [number, path] : numbered(prefix)) fs::remove(path);
  }
  if (with_journals) remove_journals();
}

void Workspace::remove_journals() const {
  for (const fs::path& path : journals()) fs::remove(path);
}

void Workspace::remove_temporaries() const {
  for (const fs::path& path : list(folder_)) {
    if (path.filename().string().starts_with("kluft-") && path.extension() == ".tmp") fs::remove(path);
  }
}

// Byte 0 of the lock file stands for the result, and byte 1 + I for shard I.

WorkspaceLock::WorkspaceLock(const Workspace& workspace) : path_(workspace.folder() / "lock") {}

WorkspaceLock::~WorkspaceLock() {
  try {
    if (!file_ || list(path_.parent_path()).size() != 1 || !try_lock(0, 0)) return;
    unlink(path_.c_str());
    file_.reset();  // NFS keeps a name for a file that is still open
    rmdir(path_.parent_path().c_str());
  } catch (const std::exception&) {  // An empty folder that stays does no harm.
  }
}

bool WorkspaceLock::try_lock(std::uint64_t first, std::uint64_t count) {
  if (!file_) {
    mkdir(path_.parent_path().c_str(), 0777);
    file_.emplace(path_, O_RDWR | O_CREAT);
  }
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_start = static_cast<off_t>(first);
  range.l_len = static_cast<off_t>(count);  // 0: to the end
  if (fcntl(file_->descriptor(), F_OFD_SETLK, &range) != 0) {
    if (errno == EAGAIN || errno == EACCES || errno == EINTR) return false;
    works_ = false;
  }
  // The job that held the lock may have finished and removed the file.
  struct stat held {};
  struct stat named {};
  if (fstat(file_->descriptor(), &held) == 0 && stat(path_.c_str(), &named) == 0 && held.st_ino == named.st_ino) {
    return true;
  }
  file_.reset();
  return false;
}

bool WorkspaceLock::claim(std::optional<std::uint64_t> shard, double patience) {
  const Stopwatch waited;
  while (!try_lock(1 + shard.value_or(0), shard ? 1 : 0)) {
    if (waited.seconds() >= patience) return false;
    nap();
  }
  return true;
}

void WorkspaceLock::claim_result() {
  while (!try_lock(0, 1)) nap();
}

void WorkspaceLock::release_result() {
  struct flock range {};
  range.l_type = F_UNLCK;
  range.l_len = 1;
  if (file_) fcntl(file_->descriptor(), F_OFD_SETLK, &range);
}

}  // namespace kluft::store
