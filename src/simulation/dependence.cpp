#include "simulation/dependence.hpp"

#include <algorithm>

namespace kluft::simulation {

Metric::Depends dependence_of(std::string_view path) {
  using Depends = Metric::Depends;
  if (const Metric* metric = find_metric(path)) return metric->depends;
  if (path == "cumulative") return Depends::on_mesh_and_steps;
  if (!path.starts_with("outlets/") || std::count(path.begin(), path.end(), '/') != 2) return Depends::on_nothing;
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), path.substr(path.rfind('/') + 1)) != names.end();
  };
  if (is_among({"discharge", "pressure", "head"})) return Depends::on_mesh;
  const bool is_of_solute = is_among(
      {"recovered_mass", "t05", "t50", "t95", "peak_concentration", "breakthrough", "concentration", "cumulative"});
  return is_of_solute ? Depends::on_mesh_and_steps : Depends::on_nothing;
}

bool converges(std::string_view path) {
  const Metric* metric = find_metric(path);
  return metric != nullptr ? metric->converges() : dependence_of(path) != Metric::Depends::on_nothing;
}

}  // namespace kluft::simulation
