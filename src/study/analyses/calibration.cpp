#include "study/analyses/calibration.hpp"

#include <fmt/format.h>

#include "study/estimates.hpp"

namespace kluft::study {
namespace {

using statistics::Estimate;
using Settings = analysis::CalibrationSettings;
using analysis::Calibration;

const std::string estimates = "calibrate/estimates/";

void report_boxes(const Settings& settings, const Calibration& calibration, Summary& summary) {
  const Estimates p32 = calibration.box_p32();
  const Estimates excess = calibration.box_excess();
  formats::Json& json = summary.json["boxes"];
  json["sides"] = settings.sides;
  put_estimates(json, "p32", p32);
  put_estimates(json, "excess", excess);
  TableRows rows{{"box side, m", "P32, 1/m (95 % interval)", "over the target, %", "over the whole box, %"}};
  for (std::size_t k = 0; k < p32.size(); ++k) {
    rows.push_back({format_number(settings.sides[k]), format_estimate(p32[k]),
                    fmt::format("{:.1f}", 100 * (p32[k].value / settings.target - 1)),
                    fmt::format("{:.1f}", 100 * excess[k].value)});
  }
  summary.table += format_table(rows);
}

void report_volume(const Settings& settings, const Calibration& calibration, const std::vector<std::uint64_t>& accepted,
                   Summary& summary) {
  const Estimate p32 = calibration.p32();
  const Estimate factor = calibration.correction_factor();
  const double filled = calibration.filled_box_correction_factor();
  const double needed = calibration.realizations_needed();
  const std::size_t corrected = calibration.accepted_if_corrected();
  const std::vector<double>& running = calibration.running_mean();
  const auto count = static_cast<double>(running.size());

  formats::Json& json = summary.json;
  json["target"] = settings.target;
  put_estimate(json, "p32", p32);
  put_estimate(json, "correction_factor", factor);
  json["filled_box_correction_factor"] = filled;
  json["realizations_needed"] = needed;
  json["running_mean"] = running;
  json["accepted"] = accepted;
  json["accepted_fraction"] = static_cast<double>(accepted.size()) / count;
  json["accepted_fraction_if_corrected"] = static_cast<double>(corrected) / count;
  put_estimates(summary.record, estimates + "correction_factor", {factor}, "1", {});
  summary.record.set(estimates + "filled_box_correction_factor", filled, "1");
  summary.record.set(estimates + "running_mean", running, "1/m", {{"count", running.size()}});
  const std::string within = fmt::format("within {:g} %", 100 * settings.tolerance);
  summary.table += '\n' + format_table({{"target P32, 1/m", format_number(settings.target)},
                                        {"P32 in the volume of interest, 1/m", format_estimate(p32)},
                                        {"correction factor", format_estimate(factor)},
                                        {"the same, if the whole box is filled to the target", format_number(filled)},
                                        {"realizations for a mean " + within, format_number(needed)},
                                        {"realizations " + within + " of the target", std::to_string(accepted.size())},
                                        {"the same, once corrected", std::to_string(corrected)}});
}

Estimate report_posterior(const Settings& settings, const Calibration& calibration, std::size_t well,
                          Summary& summary) {
  const auto posterior = calibration.given_p10(well, settings.observed_p10.value_or(0));
  if (!posterior) {
    if (calibration.p10(well).mean() > 0) {
      summary.record.warnings.push_back(
          fmt::format("P10 in {} varies too much between realizations to bound P32", settings.wells[well].name));
    }
    return {};
  }
  const std::string group = fmt::format("{}given_p10/{}", estimates, well);
  summary.record.set(group + "/density", posterior->density, "m",
                     {put_scale(summary.record, group, "p32", posterior->grid, "1/m")});
  return posterior->p32;
}

void report_wells(const Settings& settings, const Calibration& calibration, Summary& summary) {
  const std::size_t angles = settings.min_angles.size();
  TableRows rows{{"well", "P10, 1/m"}};
  for (const double angle : settings.min_angles)
    rows[0].push_back(fmt::format("true / estimated P32, cap {:g}", angle));
  if (settings.observed_p10) rows[0].push_back(fmt::format("P32 given P10 = {:g}", *settings.observed_p10));
  for (std::size_t well = 0; well < settings.wells.size(); ++well) {
    const statistics::Moments& p10 = calibration.p10(well);
    formats::Json json;
    json["name"] = settings.wells[well].name;
    json["length"] = settings.wells[well].length;
    json["p10"] = p10.mean();
    json["p10_std"] = std::sqrt(p10.variance());
    rows.push_back({settings.wells[well].name, format_number(p10.mean())});
    for (const double ratio : calibration.ratios(well)) {
      json["ratio"].push_back(ratio);
      rows.back().push_back(format_number(ratio));
    }
    if (settings.observed_p10) {
      const Estimate given = report_posterior(settings, calibration, well, summary);
      put_estimate(json, "p32_given_p10", given);
      rows.back().push_back(format_estimate(given));
    }
    summary.json["wells"].push_back(json);
  }
  const Estimates ratios = calibration.ratios();
  rows.push_back({"all", ""});
  for (const Estimate& ratio : ratios) rows.back().push_back(format_estimate(ratio));
  summary.json["min_angles"] = settings.min_angles;
  put_estimates(summary.json, "ratio", ratios);
  put_estimates(summary.record, estimates + "ratio", ratios, "1", {{"min_angle", angles}});
  summary.table += '\n' + format_table(rows);
}

void report_profiles(const Calibration& calibration, Summary& summary) {
  TableRows rows{{"profile", "error of the median, %", "median error, %", "5 %", "50 %", "95 % of P32, 1/m"}};
  for (const auto& [name, quantiles, bias, error] : calibration.profile_skills()) {
    formats::Json& json = summary.json["profiles"][name];
    json["quantiles"] = quantiles;
    json["error_of_median"] = bias;
    json["median_error"] = error;
    summary.record.set(estimates + name + "/quantiles", quantiles, "1/m", {{"quantile", quantiles.size()}});
    summary.record.set(estimates + name + "/error_of_median", bias, "1");
    summary.record.set(estimates + name + "/median_error", error, "1");
    rows.push_back({name, format_number(100 * bias), format_number(100 * error), format_number(quantiles.front()),
                    format_number(quantiles[quantiles.size() / 2]), format_number(quantiles.back())});
  }
  put_scale(summary.record, "calibrate/estimates", "quantile",
            {statistics::quantile_levels.begin(), statistics::quantile_levels.end()}, "1");
  summary.table += '\n' + format_table(rows);
}

}  // namespace

void report_calibration(const Settings& settings, const Calibration& calibration,
                        const std::vector<std::uint64_t>& accepted, Summary& summary) {
  report_boxes(settings, calibration, summary);
  report_volume(settings, calibration, accepted, summary);
  if (!settings.wells.empty()) report_wells(settings, calibration, summary);
  report_profiles(calibration, summary);
}

}  // namespace kluft::study
