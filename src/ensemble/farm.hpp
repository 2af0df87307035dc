#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "core/outcome.hpp"
#include "ensemble/group.hpp"

namespace kluft::ensemble {

/// Rank 0's view of the work. Calls come from two threads, but one at a time. An exception stops the job.
class Ledger {
 public:
  virtual ~Ledger() = default;

  /// A realization that has not been handed out yet, if one is left.
  virtual std::optional<std::uint64_t> next() = 0;
  /// How many more `next` may give.
  virtual std::uint64_t left() const = 0;
  /// False once a realization that was handed out is no longer needed.
  virtual bool wants(std::uint64_t realization) const = 0;
  /// `seconds` is how long it took.
  virtual void enter(const Outcome& outcome, double seconds) = 0;
  /// Realizations are still running long after the job began to stop, for `cause`. Must save and end the job.
  virtual void abandon(const Fault& cause) = 0;
};

/// Every rank's view of the work.
struct Work {
  /// Collective over the team; its rank 0's bytes are entered.
  std::function<Bytes(std::uint64_t realization, Team&)> compute;
  int team_size = 1;

  std::function<void(std::uint64_t realization, const Bytes& state)> save_checkpoint;
  std::function<std::optional<Bytes>(std::uint64_t realization)> load_checkpoint;
  std::function<void(std::uint64_t realization)> discard_checkpoint;
  double checkpoint_interval = 60;  ///< s
  double grace = 20;                ///< s that running realizations get after a stop request
};

/// Into how many teams run_farm splits that many ranks.
int count_teams(int ranks, int team_size);

/// Collective. Splits `world` into teams that each take the next realizations when they are free. A second thread on
/// rank 0 hands out the work and takes in the results, so rank 0 computes like the others and keeps nobody waiting.
/// `ledger` is used on rank 0 alone. There the result says why the job stopped early: a stop request (as an
/// interruption) or an error.
Fault run_farm(Group& world, const Work& work, Ledger* ledger);

}  // namespace kluft::ensemble
