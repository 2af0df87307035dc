#include "kluft/simulate.hpp"

#include "api/locale.hpp"
#include "api/process.hpp"
#include "model/from_program.hpp"
#include "simulation/metrics.hpp"
#include "simulation/simulate.hpp"
#include "simulation/time_axis.hpp"

namespace kluft {
namespace {

Solution solve(const Network& network, const Model& given, Team& team) {
  const model::Model model = model::from_program(given);
  const model::Section& section = model.sections.front();
  const std::vector<network::Trace> traces = model::from_program(network, model.fractures);

  Solution solution{.warnings = warnings_on(section)};
  if (model.has_transport()) {
    solution.time = simulation::choose_times(
        model, section, 1, [&](int) { return std::vector(traces); }, solution.warnings);
  }
  simulation::Result result = simulation::simulate(traces, model, section, solution.time, team);
  for (const simulation::Metric& metric : simulation::metrics()) {
    if (const auto value = metric.of(result)) solution.metrics[metric.name] = *value;
  }
  transport::Breakthrough curve = std::move(result.transport).value_or(transport::Breakthrough());
  solution.discharge = result.flow.field.discharge;
  solution.t05 = curve.quantiles[0];
  solution.t50 = curve.quantiles[1];
  solution.t95 = curve.quantiles[2];
  solution.breakthrough = std::move(curve.flux);
  solution.cumulative = std::move(curve.cumulative);
  for (const simulation::Outlet& found : result.outlets) {
    const transport::Arrivals arrivals = found.arrivals.value_or(transport::Arrivals());
    Outlet& outlet = solution.outlets[found.name] = {{}, arrivals.flux, arrivals.cumulative, found.concentration};
    for (const simulation::OutletMetric& metric : simulation::outlet_metrics()) {
      if (const auto value = metric.of(found)) outlet.metrics[metric.name] = *value;
    }
  }
  solution.warnings.insert(solution.warnings.end(), result.warnings.begin(), result.warnings.end());
  return solution;
}

Solution solve_on(const Network& network, const Model& model, std::optional<Communicator> ranks) {
  const api::PlainLocale locale;
  api::Process::prepare();
  ensemble::Group alone;
  std::optional<ensemble::Session> shared;
  ensemble::Group& team = ranks ? shared.emplace(true, ranks->handle).world() : alone;
  Solution solution;
  const ensemble::Fault fault = team.together([&] { solution = solve(network, model, team); });
  if (fault) fault.raise();
  return solution;
}

}  // namespace

Solution simulate(const Network& network, const Model& model) { return solve_on(network, model, std::nullopt); }

Solution simulate(const Network& network, const Model& model, Communicator ranks) {
  return solve_on(network, model, ranks);
}

std::vector<Metric> metrics() {
  std::vector<Metric> all;
  for (const simulation::Metric& metric : simulation::metrics()) {
    all.push_back({metric.name, metric.units, metric.meaning, metric.role == simulation::Metric::Role::diagnostic});
  }
  return all;
}

}  // namespace kluft
