#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <vector>

#include "core/bytes.hpp"

namespace kluft {

/// Thrown by long work that was asked to stop. The realization stays pending and is resumed later.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("asked to stop") {}
};

class Team;

/// What a distributed solver needs of a team.
struct TeamRanks {
  int handle = 0;        ///< the communicator, as MPI_Comm_c2f gives it
  Team* team = nullptr;  ///< only its collective calls notice a member that has thrown
};

/// The ranks that work on one realization, seen without MPI. This base class is a team of one that saves nothing.
/// Every member must make the collective calls in the same order. If one member throws, the others' next collective
/// call throws too, so nobody hangs.
class Team {
 public:
  virtual ~Team() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// Collective. Every member's bytes, in rank order.
  virtual std::vector<Bytes> all_gather(const Bytes& mine) { return {mine}; }
  /// For distributed solvers. Empty for a team of one.
  virtual std::optional<TeamRanks> communicator() { return std::nullopt; }

  /// Collective; long work calls it often. When a checkpoint is due or a stop was asked for, every member calls
  /// `state` (which may be collective) and rank 0's bytes are stored. Then throws Interrupted after a stop request.
  virtual void checkpoint(const std::function<Bytes()>& /*state*/) {}
  /// Collective. The last state stored for this realization, by a team of any size.
  virtual std::optional<Bytes> restore() { return std::nullopt; }
};

}  // namespace kluft
