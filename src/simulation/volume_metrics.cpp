#include "simulation/metrics.hpp"

namespace kluft::simulation {
namespace {

template <auto member>
std::optional<double> repaired(const Result& r) {
  return r.volume ? std::optional<double>(r.volume->repair.*member) : std::nullopt;
}

std::vector<Metric> list_volume_metrics() {
  using enum Metric::Role;
  using enum Metric::Depends;
  using Report = volume::RepairReport;
  std::vector<Metric> list{
      {"fracture_area", "m2", result, on_nothing, "inside the box, after repair",
       [](const Result& r) {
         return r.volume
                    ? std::optional(r.volume->repair.area - r.volume->repair.merged_area + r.volume->repair.area_change)
                    : std::nullopt;
       }},
      {"swept_volume", "m3", result, on_mesh, "of the water that moves",
       [](const Result& r) { return r.volume ? std::optional(r.volume->swept_volume) : std::nullopt; }},
      {"percolates_z", "1", result, on_nothing, "1 if a cluster joins bottom and top, else 0",
       [](const Result& r) { return r.clusters ? std::optional<double>(r.clusters->percolate_z) : std::nullopt; }},
      {"traces", "1", diagnostic, on_nothing, "between the fractures that are meshed", repaired<&Report::traces>},
      {"repair/snap", "m", diagnostic, on_nothing, "the snap distance that was used", repaired<&Report::snap>},
      {"repair/area_before", "m2", diagnostic, on_nothing, "of the fractures inside the box", repaired<&Report::area>},
      {"repair/merged_area", "m2", diagnostic, on_nothing, "that lay on another fracture",
       repaired<&Report::merged_area>},
      {"repair/area_change", "m2", diagnostic, on_nothing, "gained by snapping", repaired<&Report::area_change>},
      {"repair/fractures_outside", "1", diagnostic, on_nothing, "with no area inside the box",
       repaired<&Report::fractures_outside>},
      {"repair/fractures_isolated", "1", diagnostic, on_nothing, "in clusters that reach no opening",
       repaired<&Report::fractures_isolated>},
      {"repair/fractures_too_small", "1", diagnostic, on_nothing, "narrower than a thousandth of the snap distance",
       repaired<&Report::fractures_too_small>},
      {"repair/fractures_coplanar", "1", diagnostic, on_nothing, "that touch another in their own plane",
       repaired<&Report::fractures_coplanar>},
      {"repair/point_contacts", "1", diagnostic, on_nothing, "between fractures, which pass no water",
       repaired<&Report::point_contacts>},
      {"repair/gaps_closed", "1", diagnostic, on_nothing, "between an edge and a fracture or a side",
       repaired<&Report::gaps_closed>},
      {"repair/points_merged", "1", diagnostic, on_nothing, "into another point", repaired<&Report::points_merged>},
      {"repair/points_joined", "1", diagnostic, on_nothing, "to a trace or an outline",
       repaired<&Report::points_joined>},
  };
  for (Metric metric : metrics()) {
    const std::string_view name = metric.name;
    const bool is_of_sections = name == "trace_length" || name.starts_with("permeability_") ||
                                (name.starts_with("repair/") && name != "repair/retries") ||
                                (name.starts_with("solver/") && name != "solver/particles");
    metric.units = volume_units(metric.name, metric.units);
    if (!is_of_sections) list.push_back(metric);
  }
  std::stable_partition(list.begin(), list.end(), [](const Metric& metric) { return metric.role == result; });
  return list;
}

}  // namespace

std::span<const Metric> volume_metrics() {
  static const std::vector<Metric> list = list_volume_metrics();
  return list;
}

const char* volume_units(const char* name, const char* units) {
  const std::string_view own = name;
  return own == "discharge" ? "m3/s" : own == "pore_volume" ? "m3" : units;
}

}  // namespace kluft::simulation
