#include "ensemble/farm.hpp"

#include "ensemble/dispatcher.hpp"
#include "ensemble/session.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::ensemble {
namespace {

using Ask = std::function<std::optional<std::uint64_t>(const Report&)>;

constexpr double seconds_between_questions = 1;
constexpr std::size_t largest_record = 2'000'000'000;  // bytes; MPI counts in int

/// A team that takes one realization after another. Its rank 0 speaks to the dispatcher and keeps the checkpoints.
class Crew final : public Team {
 public:
  Crew(Group& members, const Work& work, Ask ask) : members_(members), work_(work), ask_(std::move(ask)) {}

  void run() {
    Report report;
    while (take_next(report)) report = compute();
  }

  int rank() const override { return members_.rank(); }
  int size() const override { return members_.size(); }
  std::vector<Bytes> all_gather(const Bytes& mine) override { return members_.all_gather(mine); }
  std::optional<int> communicator() const override { return members_.communicator(); }

  void checkpoint(const std::function<Bytes()>& state) override {
    const bool leads = rank() == 0;
    const bool own_stop = own_stop_request() || (leads && !still_wanted());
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
  bool take_next(const Report& report) {
    ByteWriter out;
    if (rank() == 0) out.put(ask_(report));
    const auto next = ByteReader(members_.broadcast(out.bytes())).get<std::optional<std::uint64_t>>();
    realization_ = next.value_or(0);
    return next.has_value();
  }

  Report compute() {
    since_checkpoint_ = since_question_ = {};
    wanted_ = true;
    Bytes content;
    const Fault fault = members_.together([&] {
      content = work_.compute(realization_, *this);
      if (content.size() > largest_record) throw NumericalError("the results of one realization exceed 2 GB");
    });

    Report report{{realization_}};
    for (const Bytes& reason : all_gather(own_stop_request().message)) {
      if (!reason.empty()) report.stop = {Fault::Kind::interrupted, reason};
    }
    if (!fault) {
      report.outcome = {realization_, Status::completed, std::move(content)};
    } else if (fault.kind > Fault::Kind::failure) {
      report.stop = fault;
    } else if (fault.kind == Fault::Kind::failure && !report.stop) {
      // After a stop request a failure is left pending: the same signal may have ended a helper process.
      report.outcome = {realization_, Status::failed, fault.message};
    }
    return report;
  }

  bool still_wanted() {
    if (wanted_ && since_question_.seconds() >= seconds_between_questions) {
      wanted_ = ask_({.outcome = {realization_}, .busy = true}).has_value();
      since_question_ = {};
    }
    return wanted_;
  }

  /// A checkpoint outlives its realization until the next one's is written, by when the result has reached the disk.
  void adopt_checkpoint() {
    if (checkpointed_ && *checkpointed_ != realization_) work_.discard_checkpoint(*checkpointed_);
    checkpointed_ = realization_;
  }

  Group& members_;
  const Work& work_;
  Ask ask_;
  std::uint64_t realization_ = 0;
  std::optional<std::uint64_t> checkpointed_;
  bool wanted_ = true;
  Stopwatch since_checkpoint_;
  Stopwatch since_question_;
};

}  // namespace

Fault run_farm(Group& world, const Work& work, Ledger* ledger) {
  // Teams are as even as can be, and of neighbouring ranks, which usually share a node.
  const int teams = (world.size() - 1) / std::max(work.team_size, 1) + 1;
  if (teams > 1 && !threads_may_communicate()) {
    throw std::runtime_error("this MPI library does not offer MPI_THREAD_MULTIPLE; use another, or --shard");
  }
  const auto members = world.split(static_cast<int>(std::int64_t{world.rank()} * teams / world.size()));
  if (world.rank() != 0) {
    Crew(*members, work, [&](const Report& report) { return ask_dispatcher(world, report); }).run();
    return {};
  }
  Dispatcher dispatcher(world, teams, *ledger, work.grace);
  Crew(*members, work, [&](const Report& report) { return dispatcher.answer(report); }).run();
  return dispatcher.finish();
}

}  // namespace kluft::ensemble
