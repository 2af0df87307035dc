#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "store/journal.hpp"

namespace kluft::store {

/// Appends to a journal from a thread of its own, as soon as it can, so that a slow file system holds nobody up.
/// Once a write has failed, both calls throw its error.
class JournalQueue {
 public:
  explicit JournalQueue(JournalWriter& journal) : journal_(journal), thread_([this] { write_until_closed(); }) {}
  JournalQueue(const JournalQueue&) = delete;
  JournalQueue& operator=(const JournalQueue&) = delete;
  ~JournalQueue();

  /// Waits only if the disk has fallen far behind.
  void append(Outcome outcome);
  /// Returns when all is in the journal.
  void drain();

 private:
  void write_until_closed();

  JournalWriter& journal_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Outcome> waiting_;
  std::size_t waiting_bytes_ = 0;
  bool writing_ = false;
  bool closing_ = false;
  std::exception_ptr error_;
  std::thread thread_;
};

}  // namespace kluft::store
