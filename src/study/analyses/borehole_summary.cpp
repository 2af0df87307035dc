#include <fmt/format.h>

#include "core/orientation.hpp"
#include "formats/text.hpp"
#include "study/analyses/borehole.hpp"
#include "study/estimates.hpp"

namespace kluft::study {
namespace {

using analysis::LoggedInterval;

/// Adds a row to the table whose columns are the arrays of `group`.
void append_row(Record& record, const std::string& group,
                std::initializer_list<std::tuple<const char*, double, const char*>> cells) {
  for (const auto& [name, value, units] : cells) {
    Array& column = record.arrays[group + "/" + name];
    column.values.push_back(value);
    column.dimensions = {{"row", column.values.size()}};
    column.units = units;
  }
}

formats::Json report_intensity(const analysis::BoreholeIntensity& intensity, const std::string& label,
                               TableRows& rows) {
  formats::Json json;
  json["fractures"] = intensity.fractures;
  json["length"] = intensity.length;
  put_estimate(json, "p10", intensity.p10);
  put_estimate(json, "p32", intensity.p32);
  rows.push_back({label, std::to_string(intensity.fractures), format_number(intensity.length),
                  format_estimate(intensity.p10), format_estimate(intensity.p32)});
  return json;
}

/// By hole or by domain, as `name` selects.
void report_groups(const formats::BoreholeLog& log, std::string LoggedInterval::*name, const std::string& kind,
                   double min_angle, TableRows& rows, Summary& summary) {
  std::map<std::string, std::vector<LoggedInterval>> groups;
  for (const LoggedInterval& interval : log.intervals) groups[formats::lower_case(interval.*name)].push_back(interval);
  TableRows own;
  for (const auto& [key, intervals] : groups) {
    const std::string& label = intervals.front().*name;
    const analysis::BoreholeIntensity intensity = analysis::borehole_intensity(intervals, min_angle);
    formats::Json json = report_intensity(intensity, kind + " " + formats::excerpt(label), own);
    json["name"] = label;
    summary.json[kind + "s"].push_back(json);
    summary.record.texts[kind + "s/names"] += label + '\n';
    append_row(summary.record, kind + "s",
               {{"length", intensity.length, "m"},
                {"p10", intensity.p10.value, "1/m"},
                {"p32", intensity.p32.value, "1/m"},
                {"p32_low", intensity.p32.low, "1/m"},
                {"p32_high", intensity.p32.high, "1/m"}});
  }
  if (own.size() > 1) rows.insert(rows.end(), own.begin(), own.end());
}

void report_profiles(const formats::BoreholeLog& log, const analysis::ProfileSettings& settings, Summary& summary) {
  constexpr std::size_t longest_shown = 40;
  TableRows rows{{"profile", "from, m", "to, m", "P10, 1/m", "P32, 1/m (95 % interval)"}};
  for (std::size_t number = 0; number < log.intervals.size(); ++number) {
    const LoggedInterval& interval = log.intervals[number];
    summary.record.texts["intervals/holes"] += interval.hole + '\n';
    summary.record.texts["intervals/domains"] += interval.domain + '\n';
    for (const analysis::ProfileStep& step : analysis::intensity_profile(interval, settings)) {
      formats::Json json;
      json["hole"] = interval.hole;
      json["domain"] = interval.domain;
      json["from"] = step.from;
      json["to"] = step.to;
      json["p10"] = step.p10;
      put_estimate(json, "p32", step.p32);
      summary.json["profile"].push_back(json);
      append_row(summary.record, "profile",
                 {{"interval", number, "1"},
                  {"from", step.from, "m"},
                  {"to", step.to, "m"},
                  {"p10", step.p10, "1/m"},
                  {"p32", step.p32.value, "1/m"},
                  {"p32_low", step.p32.low, "1/m"},
                  {"p32_high", step.p32.high, "1/m"}});
      rows.push_back({formats::excerpt(interval.hole), format_number(step.from), format_number(step.to),
                      format_number(step.p10), format_estimate(step.p32)});
    }
    for (const analysis::LoggedFracture& fracture : interval.fractures) {
      const Attitude plane = fracture.pole ? attitude(*fracture.pole) : Attitude{not_a_number, not_a_number};
      append_row(summary.record, "fractures",
                 {{"interval", number, "1"},
                  {"depth", fracture.depth, "m"},
                  {"alpha", fracture.alpha.value_or(not_a_number), "degree"},
                  {"dip", plane.dip(), "degree"},
                  {"dip_direction", plane.dip_direction(), "degree"}});
    }
  }
  summary.table += rows.size() <= longest_shown + 1
                       ? '\n' + format_table(rows)
                       : fmt::format("\nThe profile has {} steps: see --json or --output.\n", rows.size() - 1);
}

void report_rows(const formats::BoreholeLog& log, Summary& summary) {
  std::size_t with_alpha = 0;
  std::size_t with_plane = 0;
  for (const LoggedInterval& interval : log.intervals) {
    for (const analysis::LoggedFracture& fracture : interval.fractures) {
      with_alpha += fracture.alpha ? 1 : 0;
      with_plane += fracture.pole ? 1 : 0;
    }
  }
  formats::Json rows;
  std::size_t skipped = 0;
  rows["reasons"] = formats::Json::object();
  for (const auto& [cause, count] : log.skipped) {
    rows["reasons"][cause] = count;
    skipped += count;
  }
  rows["read"] = log.rows;
  rows["skipped"] = skipped;
  rows["with_alpha"] = with_alpha;
  rows["with_plane"] = with_plane;
  summary.json["rows"] = rows;
  summary.table += fmt::format("{} rows: {} skipped, {} with an angle to the hole, {} with a plane.\n", log.rows,
                               skipped, with_alpha, with_plane);
}

void report_agreement(std::vector<double> mismatches, Summary& summary) {
  if (mismatches.empty()) return;
  const double median = statistics::median(mismatches);
  const double largest = *std::max_element(mismatches.begin(), mismatches.end());
  formats::Json& json = summary.json["alpha_beta_check"];
  json["planes"] = mismatches.size();
  json["median"] = median;
  json["max"] = largest;
  summary.table +=
      fmt::format("Alpha and beta match {} logged planes to {:.2f} degrees in the median, and {:.2f} at worst.\n",
                  mismatches.size(), median, largest);
  if (median > 5) {
    summary.record.warnings.push_back(
        fmt::format("alpha and beta differ from the logged planes by {:.0f} degrees in the median; check --beta-line, "
                    "--beta-sense and "
                    "--survey-dip",
                    median));
  }
}

}  // namespace

Summary summarize_log(const formats::BoreholeLog& log, const analysis::ProfileSettings& settings) {
  const analysis::BoreholeIntensity total = analysis::borehole_intensity(log.intervals, settings.min_angle);
  TableRows rows{{"", "fractures", "length, m", "P10, 1/m (95 % interval)", "P32, 1/m (95 % interval)"}};
  Summary summary{.json = report_intensity(total, "all", rows)};
  summary.json["min_angle"] = settings.min_angle;
  summary.record.warnings = log.notes;
  summary.record.set("intensity/length", total.length, "m");
  summary.record.set("intensity/min_angle", settings.min_angle, "degree");
  put_estimates(summary.record, "intensity/p10", {total.p10}, "1/m", {});
  put_estimates(summary.record, "intensity/p32", {total.p32}, "1/m", {});
  report_rows(log, summary);
  report_agreement(log.plane_mismatches, summary);
  report_groups(log, &LoggedInterval::hole, "hole", settings.min_angle, rows, summary);
  report_groups(log, &LoggedInterval::domain, "domain", settings.min_angle, rows, summary);
  summary.table += '\n' + format_table(rows);
  report_profiles(log, settings, summary);
  return summary;
}

std::string summarize_sets(const std::vector<analysis::FittedSet>& sets, std::optional<double> radius,
                           Summary& summary) {
  std::string tables;
  TableRows rows{{"set", "fractures", "dip direction", "dip", "kappa", "P32, 1/m"}};
  summary.json["sets"] = formats::Json::array();
  for (const analysis::FittedSet& set : sets) {
    const bool uniform = set.kappa == 0;
    const std::string name = uniform ? "background" : fmt::format("set-{}", rows.size());
    const Attitude plane = uniform ? Attitude{not_a_number, not_a_number} : attitude(set.pole);
    formats::Json json;
    json["name"] = name;
    json["fractures"] = set.fractures;
    json["p32"] = set.p32;
    json["dip_direction"] = plane.dip_direction();
    json["dip"] = plane.dip();
    json["pole_trend"] = plane.trend;
    json["pole_plunge"] = plane.plunge;
    json["kappa"] = set.kappa;
    summary.json["sets"].push_back(json);
    append_row(summary.record, "sets",
               {{"fractures", set.fractures, "1"},
                {"p32", set.p32, "1/m"},
                {"dip_direction", plane.dip_direction(), "degree"},
                {"dip", plane.dip(), "degree"},
                {"kappa", set.kappa, "1"}});
    rows.push_back({name, format_number(std::round(set.fractures)), format_number(plane.dip_direction()),
                    format_number(plane.dip()), format_number(set.kappa), format_number(set.p32)});
    const std::string orientation =
        uniform ? R"("uniform")"
                : fmt::format(R"("fisher", pole_trend = {:.1f}, pole_plunge = {:.1f}, kappa = {:.4g})", plane.trend,
                              plane.plunge, set.kappa);
    tables += fmt::format(
        "\n[[network.sets]]\nname = \"{}\"\np32 = {:.4g}\norientation = {{ distribution = {} }}\nradius = {}{}\n", name,
        set.p32, orientation, radius.value_or(1), radius ? "" : "  # assumed: a log does not tell sizes");
  }
  if (!sets.empty()) summary.table += '\n' + format_table(rows);
  summary.json["sets_toml"] = summary.record.texts["sets/toml"] = tables;
  return tables;
}

}  // namespace kluft::study
