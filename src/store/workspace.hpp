#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "store/file.hpp"

namespace kluft::store {

/// The folder RESULT.partial, which holds a study's journals, checkpoints and lock until its result is whole.
class Workspace {
 public:
  static constexpr std::string_view extension = ".partial";

  explicit Workspace(std::filesystem::path result);

  const std::filesystem::path& result() const { return result_; }
  const std::filesystem::path& folder() const { return folder_; }

  /// Oldest first.
  std::vector<std::filesystem::path> journals() const;
  /// An empty file under a name that no other job has or will get.
  File new_journal() const;

  void save_checkpoint(std::uint64_t realization, const Bytes& state) const;
  /// Empty if there is none, or if it is damaged.
  std::optional<Bytes> load_checkpoint(std::uint64_t realization) const;
  void discard_checkpoint(std::uint64_t realization) const;

  /// Small files about one realization that outlive a job.
  enum class Note {
    crash,     ///< the name of the signal that a process crashed with
    running,   ///< it is under way, or was when its job ended
    attempts,  ///< a line for each job that could not finish it
  };
  std::filesystem::path note(Note kind, std::uint64_t realization) const;
  /// The realizations that have one.
  std::vector<std::uint64_t> noted(Note kind) const;

  /// Removes the checkpoints and notes, and the journals too if asked.
  void clear(bool with_journals) const;
  void remove_journals() const;
  /// Removes what killed jobs left half written. No other job may be running.
  void remove_temporaries() const;

 private:
  std::map<std::uint64_t, std::filesystem::path> numbered(std::string_view prefix) const;

  std::filesystem::path result_;
  std::filesystem::path folder_;
};

/// Locks on a workspace, which it creates, and removes again if it is left empty. The kernel drops them when the
/// process ends, however it ends, so a dead job blocks nobody.
class WorkspaceLock {
 public:
  explicit WorkspaceLock(const Workspace& workspace);
  WorkspaceLock(const WorkspaceLock&) = delete;
  WorkspaceLock& operator=(const WorkspaceLock&) = delete;
  ~WorkspaceLock();

  /// Claims one shard of the work, or all of it. False if another job still holds it after `patience` seconds.
  bool claim(std::optional<std::uint64_t> shard, double patience);
  /// Waits until no other job is writing the result, and keeps them from it.
  void claim_result();
  void release_result();
  /// False on a file system without locks, where every claim succeeds.
  bool works() const { return works_; }

 private:
  bool try_lock(std::uint64_t first, std::uint64_t count);

  std::filesystem::path path_;
  std::optional<File> file_;
  bool works_ = true;
};

}  // namespace kluft::store
