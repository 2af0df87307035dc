#include "store/journal_queue.hpp"

#include <utility>

namespace kluft::store {

JournalQueue::~JournalQueue() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void JournalQueue::append(Outcome outcome) {
  constexpr std::size_t most_bytes = 128 << 20;  // over a second of 10,000 ranks
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return waiting_bytes_ < most_bytes || error_; });
  if (error_) std::rethrow_exception(error_);
  waiting_bytes_ += outcome.content.size();
  waiting_.push_back(std::move(outcome));
  lock.unlock();
  changed_.notify_all();
}

void JournalQueue::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return (waiting_.empty() && !writing_) || error_; });
  if (error_) std::rethrow_exception(error_);
}

void JournalQueue::write_until_closed() {
  std::unique_lock lock(mutex_);
  while (!error_) {
    changed_.wait(lock, [&] { return !waiting_.empty() || closing_; });
    if (waiting_.empty()) return;
    const std::vector<Outcome> outcomes = std::exchange(waiting_, {});
    waiting_bytes_ = 0;
    writing_ = true;
    lock.unlock();
    std::exception_ptr error;
    try {
      journal_.append_all(outcomes);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    error_ = error;
    writing_ = false;
    changed_.notify_all();
  }
}

}  // namespace kluft::store
