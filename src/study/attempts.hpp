#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "store/journal.hpp"
#include "store/workspace.hpp"
#include "study/options.hpp"

namespace kluft::study {

// A realization that crashes, outlasts its job or is killed for its memory would do so in every later job as well.
// Notes in the workspace tell the next job which one it was.

/// Keeps a `running` note, with the process's memory, on a rank's first realization and on any that makes that memory
/// grow. The rest need none, so a large job puts no load on the file system.
class RunningNotes {
 public:
  explicit RunningNotes(const store::Workspace& workspace) : workspace_(workspace), thread_([this] { watch(); }) {}
  RunningNotes(const RunningNotes&) = delete;
  RunningNotes& operator=(const RunningNotes&) = delete;
  ~RunningNotes();

  /// Lives while the realization runs.
  class Guard {
   public:
    Guard(RunningNotes& notes, std::uint64_t realization);
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard();

   private:
    RunningNotes& notes_;
  };

 private:
  void watch();

  const store::Workspace& workspace_;
  std::mutex mutex_;
  std::condition_variable closing_changed_;
  bool closing_ = false;
  std::optional<std::uint64_t> running_;
  bool is_first_ = true;
  bool has_note_ = false;
  std::thread thread_;
};

/// For a job that gives up on its running realizations. If it is `out_of_time`, those that have run since it began use
/// up an attempt. Returns how many of them have none left.
std::uint64_t note_abandoned(const store::Workspace& workspace, const StudyOptions& options, bool out_of_time);

/// For a job that starts. If the last one was killed, its realization with the most memory, which is the one that the
/// kernel picks, uses up an attempt. Those with none left, and those that crashed, are entered as failed; true if there
/// were any.
bool enter_hopeless(const store::Workspace& workspace, const store::Journals& earlier, const StudyOptions& options);

}  // namespace kluft::study
