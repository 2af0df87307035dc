#include "case/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"

namespace kluft::cases {
namespace {

/// Keeps the forecasts whose member is `wanted`, and refuses the key if there is none.
void narrow(std::vector<Forecast>& forecasts, std::string Forecast::*member, const std::string& wanted,
            const CaseTable& table, std::string_view key) {
  std::vector<std::string> names;
  for (const Forecast& forecast : forecasts) {
    const std::string& name = forecast.*member;
    if (!name.empty() && std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
  }
  std::erase_if(forecasts, [&](const Forecast& forecast) { return forecast.*member != wanted; });
  if (!forecasts.empty()) return;
  table.fail(key, fmt::format("the case gives no {} {} here; it gives {}", key, formats::excerpt(wanted),
                              names.empty() ? "none" : formats::joined(names)));
}

}  // namespace

Forecast read_forecast(const CaseTable& table, const std::vector<Forecast>& offered, std::string_view usual_metric) {
  std::vector<Forecast> found = offered;
  if (table.has("section")) narrow(found, &Forecast::section, table.text("section"), table, "section");
  narrow(found, &Forecast::outlet, table.text_or("outlet", ""), table, "outlet");
  const std::string metric = formats::lower_case(
      usual_metric.empty() || table.has("metric") ? table.text("metric") : std::string(usual_metric));
  if (metric.ends_with("concentration") && found.front().outlet.empty()) {
    table.fail("outlet", "a concentration needs an outlet: a side, a named stretch, a well or a point");
  }
  narrow(found, &Forecast::metric, metric, table, "metric");
  if (found.size() > 1) {
    table.fail("section",
               fmt::format("name the section, such as \"{}\" or \"{}\"", found[0].section, found[1].section));
  }
  return found.front();
}

CaseTable in_unit_of(const Forecast& forecast, const CaseTable& table) {
  // A section's results are for a metre of thickness.
  if (forecast.unit == "m2/s") return table.in_unit("m2/s | m3/s");
  return table.in_unit(forecast.unit);
}

}  // namespace kluft::cases
