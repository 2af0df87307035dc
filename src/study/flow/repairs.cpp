#include "study/flow/repairs.hpp"

#include <fmt/format.h>

namespace kluft::study {

void report_repairs(const model::Section& section, const Results& results, Summary& summary) {
  const std::string group = group_of(section) + "repair/";
  const std::string& name = section.plane.name;
  std::map<std::string, double> total;
  double widest_snap = 0;
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    for (auto item = record.arrays.lower_bound(group); item != record.arrays.end() && item->first.starts_with(group);
         ++item) {
      total[item->first.substr(group.size())] += item->second.values.front();
    }
    widest_snap = std::max(widest_snap, record.scalar(group + "snap"));
  });
  if (total.empty()) return;
  total["snap"] = widest_snap;
  for (const auto& [key, value] : total) summary.json["repair"][name][key] = value;

  std::string changes;
  const auto mention = [&](const char* key, const char* what) {
    if (total[key] > 0)
      changes += fmt::format("{}{}: {}", changes.empty() ? "" : "; ", what, format_number(total[key]));
  };
  mention("points_merged", "points merged");
  mention("points_joined", "points joined to a trace");
  mention("points_on_boundary", "points put on the outline");
  mention("traces_outside", "traces outside");
  mention("traces_too_short", "traces too short to keep");
  mention("traces_absorbed", "duplicate traces");
  mention("merged_length", "metres of overlap merged");
  mention("gaps_closed", "gaps closed");
  mention("point_contacts", "contacts in a point");
  mention("fractures_coplanar", "coplanar fractures joined");
  mention("fractures_outside", "fractures outside");
  mention("fractures_isolated", "fractures that reach no opening");
  mention("fractures_too_small", "fractures too small to keep");
  mention("merged_area", "square metres of overlap merged");
  mention("retries", "meshing retries");
  if (changes.empty()) return;
  const std::string measure = section.volume ? "area" : "length";
  const char* unit = section.volume ? "m²" : "m";
  const double before = total[measure + "_before"];
  const double merged = total["merged_" + measure];
  const double gained = total[measure + "_change"];
  const bool is_large = merged + std::abs(gained) > 0.005 * before;
  // The section's line of diagnostics counts the points that were moved, which is all that a sound network needs.
  if (is_large || merged > 0 || total["retries"] + total["traces_absorbed"] > 0) {
    summary.table += fmt::format("repair of {} at a snap distance of {:g} m: {}; {} gained: {:+.2g} {} of {} {}\n",
                                 name, section.mesh.snap, changes, measure, gained, unit, format_number(before), unit);
  }
  if (is_large) {
    summary.record.warnings.push_back(
        fmt::format("repair merged {0:.4g} {3} and changed {1:+.2g} {3} of the {2:.4g} {3} of {4} in section \"{5}\"",
                    merged, gained, before, unit, section.volume ? "fractures" : "traces", name));
  }
  if (total["retries"] > 0 && section.volume) {
    summary.record.warnings.push_back(
        fmt::format("the volume needed another snap distance to mesh; see {}snap and failures", group));
  } else if (widest_snap > section.mesh.snap) {
    summary.record.warnings.push_back(fmt::format(
        "section \"{}\" needed a snap distance of up to {:g} m to mesh; see {}failures", name, widest_snap, group));
  }
}

}  // namespace kluft::study
