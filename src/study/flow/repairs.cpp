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
  mention("retries", "meshing retries");
  if (changes.empty()) return;
  summary.table +=
      fmt::format("repair of {} at a snap distance of {:g} m: {}; length gained: {:+.2g} m of {} m\n", name,
                  section.mesh.snap, changes, total["length_change"], format_number(total["length_before"]));
  const double changed = total["merged_length"] + std::abs(total["length_change"]);
  if (changed > 0.005 * total["length_before"]) {
    summary.record.warnings.push_back(
        fmt::format("repair merged {:.4g} m and changed {:+.2g} m of the {:.4g} m of traces in section \"{}\"",
                    total["merged_length"], total["length_change"], total["length_before"], name));
  }
  if (widest_snap > section.mesh.snap) {
    summary.record.warnings.push_back(fmt::format(
        "section \"{}\" needed a snap distance of up to {:g} m to mesh; see {}failures", name, widest_snap, group));
  }
}

}  // namespace kluft::study
