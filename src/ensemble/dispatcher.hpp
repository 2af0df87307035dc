#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <set>
#include <thread>

#include "core/stopwatch.hpp"
#include "ensemble/batches.hpp"
#include "ensemble/farm.hpp"

namespace kluft::ensemble {

/// Answers the teams' reports: rank 0's own directly, the others' from a thread of its own.
class Dispatcher {
 public:
  Dispatcher(const Group& world, int teams, Ledger& ledger, double grace);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  ~Dispatcher();

  /// For rank 0's own team. A team with nothing running that gets an empty batch does not report again.
  Batch answer_own(const Report& report) { return answer(report, true); }
  /// Waits for the last team, and gives the reason for an early stop.
  Fault finish();

 private:
  Batch answer(const Report& report, bool own);
  void enter(const Report& report);
  Batch take(bool own);
  void serve();
  void note(const Fault& fault);
  void look_for_stop();

  const Group& world_;
  Ledger& ledger_;
  double grace_;
  int teams_;
  std::mutex mutex_;
  std::atomic<int> teams_at_work_;
  std::set<std::uint64_t> given_back_;
  std::uint64_t entered_ = 0;
  double seconds_ = 0;  ///< that those took
  Fault stop_;
  Stopwatch since_stop_;
  std::thread thread_;
};

/// The dispatcher's answer to any other team.
Batch ask_dispatcher(const Group& world, const Report& report);

/// This process's stop request, if there is one.
Fault own_stop_request();

}  // namespace kluft::ensemble
