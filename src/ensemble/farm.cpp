#include "ensemble/farm.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/host.hpp"
#include "ensemble/dispatcher.hpp"
#include "ensemble/session.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::ensemble {
namespace {

constexpr std::size_t largest_record = 2'000'000'000;  // bytes; MPI counts in int

/// A team that takes one realization after another. Its rank 0 speaks to the dispatcher and keeps the checkpoints.
class Crew final : public Team {
 public:
  Crew(Group& members, const Work& work, Agenda agenda) : members_(members), work_(work), agenda_(std::move(agenda)) {}

  void run() {
    Ending ending;
    while (take_next(std::exchange(ending, {}))) ending = compute();
  }

  int rank() const override { return members_.rank(); }
  int size() const override { return members_.size(); }
  std::vector<Bytes> all_gather(const Bytes& mine) override { return members_.all_gather(mine); }
  std::optional<TeamRanks> communicator() override { return members_.communicator(); }

  void checkpoint(const std::function<Bytes()>& state) override {
    const bool leads = rank() == 0;
    const bool own_stop = own_stop_request() || (leads && !agenda_.still_wanted(realization_));
    const bool own_due = leads && since_checkpoint_.seconds() >= work_.checkpoint_interval;
    bool stop = false;
    bool due = false;
    for (const Bytes& wish : all_gather(own_stop ? "stop" : own_due ? "save" : "")) {
      stop = stop || wish == "stop";
      due = due || !wish.empty();
    }
    if (!due) return;
    const Bytes bytes = state();
    if (leads) {
      work_.save_checkpoint(realization_, bytes);
      adopt_checkpoint();
    }
    since_checkpoint_ = {};
    if (stop) throw Interrupted();
  }

  std::optional<Bytes> restore() override {
    const std::optional<Bytes> saved = rank() == 0 ? work_.load_checkpoint(realization_) : std::nullopt;
    if (saved) adopt_checkpoint();
    const Bytes shared = members_.broadcast(saved ? '+' + *saved : Bytes());
    return shared.empty() ? std::nullopt : std::optional(shared.substr(1));
  }

 private:
  struct Ending {
    Outcome outcome;  ///< pending if there is nothing to enter
    Fault stop;       ///< a reason to stop the whole job
  };

  bool take_next(Ending last) {
    ByteWriter out;
    if (rank() == 0) out.put(agenda_.next(std::move(last.outcome), last.stop));
    const auto next = ByteReader(members_.broadcast(out.bytes())).get<std::optional<std::uint64_t>>();
    realization_ = next.value_or(0);
    return next.has_value();
  }

  Ending compute() {
    since_checkpoint_ = {};
    Bytes content;
    const Fault met = members_.together([&] {
      content = work_.compute(realization_, *this);
      if (content.size() > largest_record) throw NumericalError("the results of one realization exceed 2 GB");
    });

    const Fault fault = blame(met);
    Ending ending{{realization_}};
    for (const Bytes& reason : all_gather(own_stop_request().message)) {
      if (!reason.empty()) ending.stop = {Fault::Kind::interrupted, reason};
    }
    if (!fault) {
      ending.outcome = {realization_, Status::completed, std::move(content)};
    } else if (fault.kind > Fault::Kind::failure) {
      ending.stop = fault;
    } else if (fault.kind == Fault::Kind::failure && !ending.stop) {
      // After a stop request a failure is left pending: the same signal may have ended a helper process.
      ending.outcome = {realization_, Status::failed, fault.message};
    }
    return ending;
  }

  /// A node that is short of memory fails at once, and so would take and fail nearly all the work.
  Fault blame(const Fault& fault) {
    constexpr int most_in_a_row = 10;
    starved_ = fault.message == Fault::out_of_memory ? starved_ + 1 : 0;
    if (starved_ < most_in_a_row) return fault;
    return {Fault::Kind::error, fmt::format("{} realizations in a row ran out of memory on {}", starved_, host_name())};
  }

  /// A checkpoint outlives its realization until the next one's is written, by when the result has reached the disk.
  void adopt_checkpoint() {
    if (checkpointed_ && *checkpointed_ != realization_) work_.discard_checkpoint(*checkpointed_);
    checkpointed_ = realization_;
  }

  Group& members_;
  const Work& work_;
  Agenda agenda_;
  std::uint64_t realization_ = 0;
  std::optional<std::uint64_t> checkpointed_;
  int starved_ = 0;  ///< realizations in a row
  Stopwatch since_checkpoint_;
};

}  // namespace

int count_teams(int ranks, int team_size) { return (ranks - 1) / std::max(team_size, 1) + 1; }

Fault run_farm(Group& world, const Work& work, Ledger* ledger) {
  // Teams are as even as can be, and of neighbouring ranks, which usually share a node.
  const int teams = count_teams(world.size(), work.team_size);
  if (teams > 1 && !threads_may_communicate()) {
    throw std::runtime_error("this MPI library does not offer MPI_THREAD_MULTIPLE; use another, or --shard");
  }
  const auto members = world.split(static_cast<int>(std::int64_t{world.rank()} * teams / world.size()));
  if (world.rank() != 0) {
    Crew(*members, work, {teams, [&](const Report& report) { return ask_dispatcher(world, report); }}).run();
    return {};
  }
  Dispatcher dispatcher(world, teams, *ledger, work.grace);
  Crew(*members, work, {teams, [&](const Report& report) { return dispatcher.answer_own(report); }}).run();
  return dispatcher.finish();
}

}  // namespace kluft::ensemble
