#include "ensemble/dispatcher.hpp"

#include "ensemble/messages.hpp"
#include "ensemble/signals.hpp"
#include "ensemble/waiting.hpp"

namespace kluft::ensemble {

Dispatcher::Dispatcher(const Group& world, int teams, Ledger& ledger, double grace)
    : world_(world), ledger_(ledger), grace_(grace), teams_(teams), teams_at_work_(teams), thread_([this] {
        serve();
      }) {}

Dispatcher::~Dispatcher() {
  teams_at_work_ = 0;
  if (thread_.joinable()) thread_.join();
}

void Dispatcher::note(const Fault& fault) {
  if (!stop_) since_stop_ = {};
  if (fault.kind > stop_.kind) stop_ = fault;
}

void Dispatcher::enter(const Report& report) {
  note(report.stop);
  given_back_.insert(report.unstarted.begin(), report.unstarted.end());
  entered_ += report.outcomes.size();
  seconds_ += report.seconds;
  for (const Outcome& outcome : report.outcomes) {
    const double seconds = report.seconds / static_cast<double>(report.outcomes.size());
    note(Fault::of([&] { ledger_.enter(outcome, seconds); }));
  }
}

Batch Dispatcher::take(bool own) {
  const double mean_seconds = entered_ > 0 ? seconds_ / static_cast<double>(entered_) : 0;
  std::size_t size = batch_size(teams_, mean_seconds, ledger_.left() + given_back_.size());
  if (own) {
    // Once results pour in, they need rank 0's core more than one of so many teams does.
    constexpr int many_teams = 64;
    size = size > 1 && teams_at_work_ >= many_teams ? 0 : 1;
  }
  Batch batch;
  while (batch.size() < size && !given_back_.empty()) {
    const std::uint64_t realization = given_back_.extract(given_back_.begin()).value();
    if (ledger_.wants(realization)) batch.push_back(realization);
  }
  while (batch.size() < size) {
    const std::optional<std::uint64_t> realization = ledger_.next();
    if (!realization) break;
    batch.push_back(*realization);
  }
  return batch;
}

Batch Dispatcher::answer(const Report& report, bool own) {
  const std::lock_guard lock(mutex_);
  enter(report);
  note(own_stop_request());
  if (report.running) return !stop_ && ledger_.wants(*report.running) ? Batch{*report.running} : Batch();
  Batch batch = stop_ ? Batch() : take(own);
  if (batch.empty()) --teams_at_work_;
  return batch;
}

void Dispatcher::look_for_stop() {
  const std::lock_guard lock(mutex_);
  note(own_stop_request());
  if (stop_ && teams_at_work_ > 0 && since_stop_.seconds() > grace_) ledger_.abandon(stop_);
}

void Dispatcher::serve() {
  std::optional<Message> message;
  const auto something_to_do = [&] {
    if (teams_ > 1) message = try_receive(world_);
    look_for_stop();
    return message || teams_at_work_ == 0;
  };
  while (teams_at_work_ > 0) {
    wait_until(something_to_do, teams_ == 1 ? 20e-3 : 2e-3);
    if (!message) continue;
    ByteWriter reply;
    reply.put(answer(decode_report(message->bytes), false));
    send(world_, message->source, reply.bytes());
  }
}

Fault Dispatcher::finish() {
  thread_.join();
  return stop_;
}

Batch ask_dispatcher(const Group& world, const Report& report) {
  send(world, 0, encode(report));
  Bytes reply;
  wait_until([&] {
    if (auto message = try_receive(world)) reply = std::move(message->bytes);
    return !reply.empty();
  });
  return ByteReader(reply).get<Batch>();
}

Fault own_stop_request() {
  const char* reason = stop_request();
  return reason != nullptr ? Fault{Fault::Kind::interrupted, reason} : Fault{};
}

}  // namespace kluft::ensemble
