#include "study/trial.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include "core/stopwatch.hpp"
#include "ensemble/group.hpp"
#include "study/log.hpp"

namespace kluft::study {
namespace {

/// A team of one that interrupts long work when its time is up.
class TimedTeam final : public Team {
 public:
  explicit TimedTeam(double seconds) : seconds_(seconds) {}
  void checkpoint(const std::function<Bytes()>& /*state*/) override {
    if (running_.seconds() > seconds_) throw Interrupted();
  }

 private:
  double seconds_;
  Stopwatch running_;
};

struct Trial {
  std::uint64_t tried = 0;
  std::uint64_t failed = 0;
  bool cut_short = false;
  double seconds = 0;  ///< of wall time, which is what a cluster bills, and includes the mesher's process
  double result_bytes = 0;
  double journal_bytes = 0;
};

Trial try_realizations(const Plan& plan, std::optional<std::int64_t> asked, double time_limit, Summary& summary) {
  constexpr std::int64_t usual_count = 5;
  constexpr double usual_seconds = 5;
  const auto count = std::min<std::uint64_t>(asked.value_or(usual_count), plan.end());
  Trial trial;
  TimedTeam team(time_limit);
  const Stopwatch running;
  for (; trial.tried < count && !trial.cut_short; ++trial.tried) {
    if (trial.tried > 0 && running.seconds() > (asked ? time_limit : std::min(usual_seconds, time_limit))) break;
    const ensemble::Fault fault = ensemble::Fault::of([&] {
      const Record record = plan.study.compute(trial.tried, team, plan.provenance.common);
      trial.journal_bytes += static_cast<double>(serialize(record).size());
      for (const auto& [path, array] : record.arrays)
        trial.result_bytes += static_cast<double>(sizeof(double) * array.values.size());
      for (const std::string& warning : record.warnings) {
        summary.record.warnings.push_back(fmt::format("realization {}: {}", trial.tried, warning));
      }
    });
    if (fault.kind > ensemble::Fault::Kind::failure) fault.raise();
    trial.cut_short = fault.kind == ensemble::Fault::Kind::interrupted;
    if (fault.kind != ensemble::Fault::Kind::failure) continue;
    ++trial.failed;
    summary.record.warnings.push_back(fmt::format("realization {} failed: {}", trial.tried, fault.message));
  }
  trial.seconds = running.seconds();
  return trial;
}

std::string format_bytes(double bytes) {
  if (std::isnan(bytes)) return "unknown";
  return bytes < 1e9 ? fmt::format("{:.3g} MB", bytes / 1e6) : fmt::format("{:.1f} GB", bytes / 1e9);
}

void report_estimate(const Trial& trial, const Plan& plan, Summary& summary) {
  const auto realizations = static_cast<double>(plan.end());
  const auto finished = static_cast<double>(trial.tried - trial.failed - (trial.cut_short ? 1 : 0));
  const double each = trial.seconds / static_cast<double>(trial.tried);
  const double core_hours = each * realizations / 3600;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double memory = 1024 * static_cast<double>(usage.ru_maxrss);
  const double result = trial.result_bytes / finished * realizations;
  const double disk = result + trial.journal_bytes / finished * realizations;

  formats::Json& json = summary.json["estimate"];
  json["pilot_realizations"] = trial.tried;
  json["pilot_failed"] = trial.failed;
  json["lower_bound"] = trial.cut_short;
  json["seconds_per_realization"] = each;
  json["core_hours"] = core_hours;
  json["memory_bytes_per_rank"] = memory;
  json["result_bytes"] = result;
  json["disk_bytes"] = disk;
  const std::string bound = trial.cut_short ? "over " : "";
  summary.table += fmt::format("estimate from {} of them on one core:\n", trial.tried);
  summary.table += format_table({{"time for each", bound + format_duration(each)},
                                 {"core-hours", bound + fmt::format("{:.3g}", core_hours)},
                                 {"memory per rank", format_bytes(memory)},
                                 {"disk, result", format_bytes(result)},
                                 {"disk, at most", format_bytes(disk)}});
  if (trial.cut_short)
    summary.record.warnings.emplace_back("the pilot was cut short; raise --time-limit for a full estimate");
  if (trial.failed > 0) summary.status = ExitStatus::some_failed;
}

}  // namespace

void estimate_cost(const Plan& plan, std::optional<std::int64_t> asked, double time_limit, Summary& summary) {
  report_estimate(try_realizations(plan, asked, time_limit, summary), plan, summary);
}

}  // namespace kluft::study
