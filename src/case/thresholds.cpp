#include "case/thresholds.hpp"

#include "case/located.hpp"

namespace kluft::cases {

std::vector<Threshold> read_thresholds(const CaseTable& root, const std::vector<Forecast>& offered) {
  std::vector<Threshold> thresholds;
  for (const CaseTable& table : root.tables("thresholds")) {
    const std::string name = read_unique_name(table, "threshold", thresholds);
    const std::string_view key = at_most_one(table, {"below", "above", "concentration"});
    if (key.empty())
      table.fail("", "a threshold needs a metric with below or above, or an outlet with a concentration");
    const Forecast forecast = read_forecast(table, offered, key == "concentration" ? key : "");
    if (key == "concentration" && forecast.metric != key)
      table.fail(key, "the limit of another metric is above or below");
    if (key == "below" && forecast.is_curve) table.fail(key, "a curve starts at 0, so its limit must be `above`");
    if (table.has("by") && !forecast.is_curve) table.fail("by", "this is for a curve, such as a concentration");

    Threshold threshold{name, forecast};
    threshold.limit = in_unit_of(forecast, table).number(key, forecast.is_curve ? positive : Range());
    threshold.is_upper = key != "below";
    threshold.by = table.maybe_number("by", positive).value_or(infinity);
    if (table.has("by") && threshold.by > forecast.last_time.value_or(infinity)) {
      table.fail("by", "must not pass transport.end_time");
    }
    thresholds.push_back(std::move(threshold));
  }
  return thresholds;
}

}  // namespace kluft::cases
