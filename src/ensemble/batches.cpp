#include "ensemble/batches.hpp"

#include <algorithm>
#include <utility>

namespace kluft::ensemble {

Bytes encode(const Report& report) {
  ByteWriter out;
  out.put(report.seconds);
  out.put(report.unstarted);
  out.put(report.running);
  out.put(report.stop.kind);
  out.put(report.stop.message);
  for (const Outcome& outcome : report.outcomes) outcome.write(out);
  return out.bytes();
}

Report decode_report(const Bytes& bytes) {
  ByteReader in(bytes);
  Report report;
  in.get(report.seconds);
  in.get(report.unstarted);
  in.get(report.running);
  in.get(report.stop.kind);
  in.get(report.stop.message);
  while (!in.done()) report.outcomes.push_back(Outcome::read(in));
  return report;
}

// tools/benchmarks/scaling.py repeats these two rules in its projection.

double batch_seconds(int teams) {
  constexpr double requests_per_second = 2000;
  constexpr double longest = 10;  // s; well within the grace of a stop
  return std::min(teams / requests_per_second, longest);
}

std::size_t batch_size(int teams, double mean_seconds, std::uint64_t left) {
  constexpr double largest = 1000;
  const double by_time = mean_seconds > 0 ? batch_seconds(teams) / mean_seconds : 1;
  const double by_share = 1 + static_cast<double>(left) / (2.0 * teams);
  return static_cast<std::size_t>(std::clamp(std::min(by_time, by_share), 1.0, largest));
}

Batch Agenda::send_report() {
  Batch answer = ask_(std::exchange(report_, {}));
  held_bytes_ = 0;
  since_report_ = {};
  return answer;
}

std::optional<std::uint64_t> Agenda::next(Outcome last, const Fault& stop) {
  constexpr std::size_t most_held = 4 << 20;  // bytes
  if (last.status != Status::pending) {
    held_bytes_ += last.content.size();
    report_.seconds += since_start_.seconds();
    report_.outcomes.push_back(std::move(last));
  }
  // The rest of a batch that turns out slow goes back, for other teams may be free.
  const bool overdue = since_report_.seconds() > 2 * batch_seconds(teams_);
  if (to_do_.empty() || stop || !wanted_ || overdue || held_bytes_ > most_held) {
    report_.stop = stop;
    report_.unstarted.assign(to_do_.begin(), to_do_.end());
    const Batch batch = send_report();
    to_do_.assign(batch.begin(), batch.end());
  }
  if (to_do_.empty()) return std::nullopt;
  const std::uint64_t realization = to_do_.front();
  to_do_.pop_front();
  wanted_ = true;
  since_start_ = {};
  return realization;
}

bool Agenda::still_wanted(std::uint64_t realization) {
  constexpr double shortest_interval = 1;  // s
  if (wanted_ && since_report_.seconds() >= std::max(shortest_interval, batch_seconds(teams_))) {
    report_.running = realization;
    report_.unstarted.assign(to_do_.begin(), to_do_.end());
    to_do_.clear();
    wanted_ = !send_report().empty();
  }
  return wanted_;
}

}  // namespace kluft::ensemble
