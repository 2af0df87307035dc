#include "simulation/dependence.hpp"

#include <algorithm>

namespace kluft::simulation {

Metric::Depends dependence_of(std::string_view path) {
  using Depends = Metric::Depends;
  if (const Metric* metric = find_metric(path)) return metric->depends;
  if (path == "cumulative") return Depends::on_mesh_and_steps;
  if (!path.starts_with("outlets/") || std::count(path.begin(), path.end(), '/') != 2) return Depends::on_nothing;
  const std::string_view name = path.substr(path.rfind('/') + 1);
  if (name == "discharge" || name == "pressure" || name == "head") return Depends::on_mesh;
  const bool is_curve = name == curve_name || name == "concentration" || name == "cumulative";
  const bool is_metric = std::any_of(outlet_metrics().begin(), outlet_metrics().end(),
                                     [&](const OutletMetric& metric) { return metric.name == name; });
  return is_curve || (is_metric && name != "connected") ? Depends::on_mesh_and_steps : Depends::on_nothing;
}

bool converges(std::string_view path) {
  const Metric* metric = find_metric(path);
  return metric != nullptr ? metric->converges() : dependence_of(path) != Metric::Depends::on_nothing;
}

}  // namespace kluft::simulation
