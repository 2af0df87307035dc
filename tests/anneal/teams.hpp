#pragma once

#include <gtest/gtest.h>

#include <barrier>
#include <thread>

#include "anneal/engine.hpp"

namespace kluft::anneal {

/// A team of threads that stops at its `stop_at`th checkpoint, if that is positive.
class ThreadTeam : public Team {
 public:
  struct Shared {
    explicit Shared(int size) : barrier(size), slots(size) {}
    std::barrier<> barrier;
    std::vector<Bytes> slots;
  };

  ThreadTeam(Shared& shared, int rank, std::optional<Bytes>& stored, int stop_at)
      : shared_(shared), rank_(rank), stored_(stored), stop_at_(stop_at) {}

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(shared_.slots.size()); }
  std::vector<Bytes> all_gather(const Bytes& mine) override {
    shared_.slots[rank_] = mine;
    shared_.barrier.arrive_and_wait();
    std::vector<Bytes> all = shared_.slots;
    shared_.barrier.arrive_and_wait();
    return all;
  }
  void checkpoint(const std::function<Bytes()>& state) override {
    if (--stop_at_ != 0) return;
    const Bytes bytes = state();
    if (rank_ == 0) stored_ = bytes;
    throw Interrupted();
  }
  std::optional<Bytes> restore() override { return stored_; }

 private:
  Shared& shared_;
  int rank_;
  std::optional<Bytes>& stored_;
  int stop_at_;
};

/// Each member's best state and stored history; empty if it was interrupted.
inline std::vector<Bytes> anneal_on_threads(const Model& start, const Schedule& schedule, int size,
                                            std::optional<Bytes>& stored, int stop_at = 0) {
  ThreadTeam::Shared shared(size);
  std::vector<Bytes> results(size);
  std::vector<std::thread> members(size);
  for (int rank = 0; rank < size; ++rank) {
    members[rank] = std::thread([&, rank] {
      ThreadTeam team(shared, rank, stored, stop_at);
      const auto model = start.clone();
      try {
        const History h = anneal(*model, schedule, 7, 3, team);
        ByteWriter out;
        out.put(std::vector{h.temperature,
                            h.objective,
                            h.acceptance,
                            h.swap_rate,
                            h.best,
                            h.terms,
                            h.proposed,
                            h.accepted,
                            {h.initial_objective, h.final_objective, static_cast<double>(h.round_trips)}});
        results[rank] = model->save() + out.bytes() + h.stop_reason;
      } catch (const Interrupted&) {
        results[rank].clear();
      }
    });
  }
  for (std::thread& member : members) member.join();
  return results;
}

/// Teams of 1, 2 and 4 agree, as does a run that is interrupted twice and resumed by teams of other sizes.
/// The schedule must last at least 8 steps.
inline void expect_reproducible(const Model& start, const Schedule& schedule) {
  std::optional<Bytes> stored;
  const Bytes expected = anneal_on_threads(start, schedule, 1, stored).front();
  for (const int size : {2, 4}) {
    for (const Bytes& result : anneal_on_threads(start, schedule, size, stored)) EXPECT_TRUE(result == expected);
  }
  EXPECT_TRUE(anneal_on_threads(start, schedule, 2, stored, 3).front().empty());
  EXPECT_TRUE(anneal_on_threads(start, schedule, 1, stored, 4).front().empty());
  for (const Bytes& result : anneal_on_threads(start, schedule, 3, stored)) EXPECT_TRUE(result == expected);
}

}  // namespace kluft::anneal
