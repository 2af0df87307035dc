#include "study/uncertainty/thresholds.hpp"

#include <fmt/format.h>

#include "statistics/weights.hpp"
#include "store/layout.hpp"
#include "study/estimates.hpp"
#include "study/uncertainty/paths.hpp"
#include "study/uncertainty/sweep.hpp"

namespace kluft::study {
namespace {

/// When the curve first rises above the limit; infinite if it never does.
double time_of_passing(const cases::Threshold& threshold, std::span<const double> times, const Record& record) {
  const std::string path = threshold.forecast.path();
  const auto found = record.arrays.find(path);
  if (found == record.arrays.end()) return infinity;
  const std::vector<double>& curve = found->second.values;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    if (!(curve[i] > threshold.limit)) continue;
    return i == 0 ? 0 : std::lerp(times[i - 1], times[i], (threshold.limit - curve[i - 1]) / (curve[i] - curve[i - 1]));
  }
  // A narrow peak may fall between the curve's times.
  const std::string peak = threshold.forecast.metric == "concentration"  ? "peak_concentration"
                           : threshold.forecast.metric == "breakthrough" ? "peak_flux"
                                                                         : "";
  const auto highest = std::max_element(curve.begin(), curve.end());
  const bool is_missed =
      *highest > curve.back() && record.scalar(store::split_path(path).first + peak) > threshold.limit;
  return is_missed ? times[highest - curve.begin()] : infinity;
}

/// The weight of the records that pass one threshold.
class ThresholdTally {
 public:
  ThresholdTally(const cases::Threshold& threshold, const Record& common, double independence)
      : threshold_(threshold), independence_(independence) {
    if (threshold.forecast.is_curve || threshold.forecast.is_arrival_time())
      times_ = common.arrays.at(threshold.forecast.times_path()).values;
    first_by_time_.resize(times_.size() + 1);
  }

  void add(const Record& record, double weight) {
    const cases::Forecast& forecast = threshold_.forecast;
    double value = forecast.is_curve ? time_of_passing(threshold_, times_, record) : record.scalar(forecast.path());
    if (std::isnan(value) && !forecast.is_arrival_time()) return;
    if (std::isnan(value)) value = infinity;
    ++count_;
    total_ += weight;
    squares_ += square(weight);
    const bool passes = forecast.is_curve     ? value < infinity && value <= threshold_.by
                        : threshold_.is_upper ? value > threshold_.limit
                                              : value < threshold_.limit;
    if (passes) passing_ += weight;
    first_by_time_[std::lower_bound(times_.begin(), times_.end(), value) - times_.begin()] += weight;
  }

  std::size_t count() const { return count_; }
  std::span<const double> times() const { return times_; }
  statistics::Estimate probability() const { return estimate(passing_); }
  /// With each time in place of `by`, or of an arrival time's limit.
  Estimates by_time() const {
    const bool is_for_late = threshold_.is_upper && !threshold_.forecast.is_curve;
    Estimates estimates;
    double so_far = 0;
    for (std::size_t i = 0; i < times_.size(); ++i) {
      so_far += first_by_time_[i];
      estimates.push_back(estimate(is_for_late ? std::max(total_ - so_far, 0.0) : so_far));
    }
    return estimates;
  }

 private:
  statistics::Estimate estimate(double weight) const {
    if (!(squares_ > 0)) return {};
    return statistics::weighted_proportion(weight / total_, independence_ * square(total_) / squares_);
  }

  const cases::Threshold& threshold_;
  double independence_;
  std::span<const double> times_;  ///< none for a metric that is no time
  std::vector<double> first_by_time_;
  std::size_t count_ = 0;
  double total_ = 0;
  double squares_ = 0;
  double passing_ = 0;
};

std::string condition_of(const cases::Threshold& threshold) {
  const cases::Forecast& forecast = threshold.forecast;
  const auto amount = [](double value, const std::string& unit) { return readable_unit(unit, value).amount(value); };
  const std::string text = fmt::format("{} {} {}", row_label(forecast.path(), "").substr(2),
                                       threshold.is_upper ? "above" : "below", amount(threshold.limit, forecast.unit));
  return threshold.by < infinity ? text + " by " + amount(threshold.by, "s") : text;
}

void store_tally(const cases::Threshold& threshold, const ThresholdTally& tally, const std::string& group,
                 Summary& summary) {
  formats::Json& json = member_for(summary.json, group);
  put_estimate(json, "probability", tally.probability());
  json["count"] = tally.count();
  Record record{.texts = {{"forecast", threshold.forecast.path()}, {"condition", condition_of(threshold)}}};
  record.set("limit", threshold.limit, threshold.forecast.unit);
  if (threshold.by < infinity) record.set("by", threshold.by, "s");
  put_estimates(record, "probability", {tally.probability()}, "1", {});
  if (!tally.times().empty()) {
    record.set_list("time", {tally.times().begin(), tally.times().end()}, "s");
    put_estimates(record, "probability_by_time", tally.by_time(), "1", {{"time", tally.times().size()}});
  }
  summary.record.merge(group + '/', std::move(record));
}

void doubt_tally(const cases::Threshold& threshold, const ThresholdTally& tally, std::size_t records,
                 Summary& summary) {
  if (tally.count() < records) {
    summary.record.warnings.push_back(
        fmt::format("threshold \"{}\" leaves out the {} of {} realizations that have no {}", threshold.name,
                    records - tally.count(), records, threshold.forecast.metric));
  }
  const double time = threshold.forecast.is_curve ? threshold.by : threshold.limit;
  if (tally.times().empty() || time == infinity || time <= tally.times().back() || !threshold.forecast.last_time)
    return;
  summary.record.warnings.push_back(fmt::format(
      "threshold \"{}\" lies past transport.end_time, and what has not arrived by then counts as never arriving",
      threshold.name));
}

}  // namespace

void report_thresholds(const std::vector<cases::Threshold>& thresholds, const Results& results,
                       const Weighting& weighting, Summary& summary) {
  if (thresholds.empty()) return;
  const auto sweep = results.common().arrays.find(sweep_group + "value");
  const std::size_t swept = sweep == results.common().arrays.end() ? 0 : sweep->second.values.size();
  std::vector<std::vector<ThresholdTally>> tallies(std::max<std::size_t>(swept, 1));  // by swept value
  for (std::vector<ThresholdTally>& row : tallies) {
    for (const cases::Threshold& threshold : thresholds)
      row.emplace_back(threshold, results.common(), weighting.independence);
  }
  std::size_t records = 0;
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    for (ThresholdTally& tally : tallies.front()) tally.add(record, weighting[records]);
    for (std::size_t value = 1; value < swept; ++value) {
      const Record at_value = unstack(record, sweep_group, value);
      for (ThresholdTally& tally : tallies[value]) tally.add(at_value, weighting[records]);
    }
    ++records;
  });

  TableRows rows{
      {weighting.group.empty() ? "threshold" : "threshold, given the data", "", "probability (95 % interval)"}};
  for (std::size_t i = 0; i < thresholds.size(); ++i) {
    const cases::Threshold& threshold = thresholds[i];
    store_tally(threshold, tallies[0][i], weighting.group + "thresholds/" + threshold.name, summary);
    if (weighting.group.empty()) doubt_tally(threshold, tallies[0][i], records, summary);
    rows.push_back({"  " + threshold.name, condition_of(threshold),
                    swept > 0 ? "" : format_estimate(tallies[0][i].probability())});
    if (swept == 0) continue;
    Estimates by_value;
    for (std::size_t value = 0; value < swept; ++value) {
      by_value.push_back(tallies[value][i].probability());
      rows.push_back({"", "swept to " + format_number(sweep->second.values[value]), format_estimate(by_value.back())});
    }
    const std::string group = weighting.group + sweep_group + "thresholds/" + threshold.name;
    put_estimates(member_for(summary.json, group), "probability", by_value);
    put_estimates(summary.record, group + "/probability", by_value, "1", {{"value", swept}});
  }
  summary.table += format_table(rows);
}

}  // namespace kluft::study
