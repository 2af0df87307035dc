#include "study/analyses/validation.hpp"

#include <fmt/format.h>

#include "statistics/skill.hpp"

namespace kluft::study {
namespace {

using statistics::Forecast;

/// By path and window.
using WindowValues = std::map<std::string, std::vector<std::vector<double>>>;

std::vector<Forecast> forecasts_of(WindowValues& values, const char* kind, const char* metric) {
  const auto& truths = values[fmt::format("validate/map/{}", metric)];
  const auto& members = values[fmt::format("validate/{}/{}", kind, metric)];
  std::vector<Forecast> forecasts;
  forecasts.reserve(truths.size());
  for (std::size_t window = 0; window < truths.size(); ++window) {
    forecasts.push_back(Forecast::of(truths[window].empty() ? not_a_number : truths[window].front(), members[window]));
  }
  return forecasts;
}

/// Returns the row of a table.
std::vector<std::string> report_skill(const std::vector<Forecast>& forecasts, const char* kind,
                                      const simulation::Metric& metric, Summary& summary) {
  const std::string group = fmt::format("validate/scores/{}/{}/", kind, metric.name);
  const statistics::Skill skill = statistics::skill_of(forecasts);
  formats::Json& json = summary.json["validate"][kind][metric.name];
  json["windows"] = skill.count;
  summary.record.set(group + "windows", static_cast<double>(skill.count), "1");
  std::vector<std::string> row{fmt::format("{}, {}", metric.name, kind), std::to_string(skill.count)};
  for (const auto& [name, value] : {std::pair{"bias", skill.bias},
                                    {"typical_factor", skill.typical_factor},
                                    {"worst_factor", skill.worst_factor},
                                    {"coverage", skill.coverage},
                                    {"band_width", skill.band_width},
                                    {"true_spread", skill.true_spread},
                                    {"width_ratio", skill.band_width / skill.true_spread}}) {
    json[name] = value;
    summary.record.set(group + name, value, "1");
    row.push_back(format_number(value));
  }
  for (const auto& [name, member] : {std::pair{"truth", &Forecast::truth},
                                     {"q05", &Forecast::low},
                                     {"median", &Forecast::median},
                                     {"q95", &Forecast::high}}) {
    std::vector<double> by_window;
    by_window.reserve(forecasts.size());
    for (const Forecast& forecast : forecasts) by_window.push_back(forecast.*member);
    json[name] = by_window;
    summary.record.set(group + name, by_window, metric.units, {{"window", forecasts.size()}});
  }
  return row;
}

}  // namespace

void report_validation(const std::vector<Box2>& windows, const std::vector<const simulation::Metric*>& metrics,
                       const Results& results, Summary& summary) {
  WindowValues values;
  for (const simulation::Metric* metric : metrics) {
    for (const char* kind : {"map", forecast_kinds[0], forecast_kinds[1]}) {
      values[fmt::format("validate/{}/{}", kind, metric->name)].resize(windows.size());
    }
  }
  results.for_each([&](std::uint64_t realization, const Record& record) {
    for (auto& [path, by_window] : values) {
      if (record.arrays.contains(path)) by_window[realization % windows.size()].push_back(record.scalar(path));
    }
  });

  summary.json["validate"]["windows"] = formats::Json::array();
  for (const Box2& box : windows) {
    formats::Json json = formats::Json::object();
    json["min"] = std::vector{box.min.x, box.min.y};
    json["max"] = std::vector{box.max.x, box.max.y};
    summary.json["validate"]["windows"].push_back(json);
  }
  std::vector<std::vector<std::string>> rows{
      {"forecast", "windows", "bias", "typical factor", "worst", "coverage", "band", "true spread", "ratio"}};
  for (const simulation::Metric* metric : metrics) {
    for (const char* kind : forecast_kinds) {
      rows.push_back(report_skill(forecasts_of(values, kind, metric->name), kind, *metric, summary));
    }
  }
  summary.table += fmt::format("{} windows of {:.4g} m, each forecast from the rest of the map\n", windows.size(),
                               windows.front().size().x);
  summary.table += format_table(rows);
  summary.table +=
      "Bias is median / truth. Coverage is how often the 5 to 95 % band held the truth. Widths are in ln(95 % / 5 "
      "%).\n";
}

}  // namespace kluft::study
