#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "core/outcome.hpp"
#include "core/stopwatch.hpp"
#include "ensemble/group.hpp"

namespace kluft::ensemble {

/// Realizations, in the order in which a team is to compute them.
using Batch = std::vector<std::uint64_t>;

/// What a team's leader tells the dispatcher.
struct Report {
  std::vector<Outcome> outcomes;
  double seconds = 0;                    ///< that they took in all
  Batch unstarted;                       ///< given back
  std::optional<std::uint64_t> running;  ///< still at work on this one, and only asking whether to go on
  Fault stop;                            ///< a reason to stop the whole job
};

Bytes encode(const Report& report);
Report decode_report(const Bytes& bytes);

/// How long a batch should take, so that the dispatcher gets no more requests from any number of teams than it answers
/// with ease. A kill loses what a team has finished of its batch, so it is no longer than that.
double batch_seconds(int teams);

/// How many realizations of that mean duration a team gets when so many are left. Batches shrink towards the end, so
/// that all teams finish together, as in factoring (Hummel, Schonberg and Flynn 1992).
std::size_t batch_size(int teams, double mean_seconds, std::uint64_t left);

/// A team leader's batch: what is still to do of it, and the outcomes that the dispatcher has not seen.
class Agenda {
 public:
  /// `ask` takes a report to the dispatcher. The answer to one with `running` is empty if the team is to stop.
  Agenda(int teams, std::function<Batch(const Report&)> ask) : teams_(teams), ask_(std::move(ask)) {}

  /// Takes how the last realization ended, pending if there was none, and gives the next.
  std::optional<std::uint64_t> next(Outcome last, const Fault& stop);
  /// Whether the realization at hand is still needed. It asks only now and then.
  bool still_wanted(std::uint64_t realization);

 private:
  Batch send_report();

  int teams_;
  std::function<Batch(const Report&)> ask_;
  std::deque<std::uint64_t> to_do_;
  Report report_;
  std::size_t held_bytes_ = 0;
  bool wanted_ = true;
  Stopwatch since_start_;  ///< of the realization at hand
  Stopwatch since_report_;
};

}  // namespace kluft::ensemble
