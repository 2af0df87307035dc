#include "study/uncertainty/questions.hpp"

#include "simulation/metrics.hpp"

namespace kluft::study {
namespace {

/// The outlets of a section with all the parts that they will have, but no values.
std::vector<simulation::Outlet> blank_outlets(const model::Section& section, bool has_transport) {
  std::vector<simulation::Outlet> outlets;
  const auto add_curves = [&](simulation::Outlet& outlet, bool takes_solute_out) {
    if (!has_transport) return;
    outlet.concentration = {0};
    outlet.arrivals.emplace().flux.resize(takes_solute_out ? 1 : 0);
  };
  const auto add_pressure = [](simulation::Outlet& outlet, bool is_well) {
    outlet.pressure = outlet.head = 0;
    if (is_well) outlet.meets_flowing_fracture = false;
  };
  const flow::Boundary& boundary = section.boundary;
  if (section.volume) {
    const auto& [block, observers, origin] = *section.volume;
    const bool reads_solute = volume::is_carried_in(origin, boundary.openings);
    for (int i = 0; i < block.openings(); ++i) {
      if (!block.is_open(i)) continue;
      simulation::Outlet& outlet = outlets.emplace_back(simulation::Outlet{block.name(i)});
      if (block.is_well(i)) add_pressure(outlet, true);
      if (may_pass(block, boundary.openings, i, -1)) add_curves(outlet, true);
      if (boundary.openings[i].rate == 0.0 && reads_solute) add_curves(outlet, false);
    }
    for (const volume::Observer& observer : observers) {
      if (observer.opening >= 0) continue;
      add_pressure(outlets.emplace_back(simulation::Outlet{observer.name}), observer.path.size() > 1);
      if (reads_solute) add_curves(outlets.back(), false);
    }
    return outlets;
  }
  for (int i = 0; i < std::ssize(boundary.openings); ++i) {
    simulation::Outlet& outlet = outlets.emplace_back(simulation::Outlet{boundary.openings[i].name});
    if (i >= boundary.opening_of_well(0)) add_pressure(outlet, true);
    if (boundary.may_pass(i, -1)) add_curves(outlet, true);
  }
  for (const auto& [name, place, is_well] : section.sites.observers) {
    const auto* opening = std::get_if<transport::AtOpening>(&place);
    simulation::Outlet& outlet =
        opening != nullptr ? outlets[opening->number] : outlets.emplace_back(simulation::Outlet{name});
    add_pressure(outlet, is_well);
    add_curves(outlet, false);
  }
  return outlets;
}

void offer_outlet(const simulation::Outlet& outlet, const cases::Forecast& section, bool is_volume,
                  std::vector<cases::Forecast>& offered) {
  const auto offer = [&](const char* metric, const char* unit, bool is_curve) {
    offered.push_back({section.section, outlet.name, metric, unit, is_curve, section.last_time});
  };
  for (const simulation::OutletMetric& metric : simulation::outlet_metrics()) {
    if (!metric.of(outlet)) continue;
    offer(metric.name, is_volume ? simulation::volume_units(metric.name, metric.units) : metric.units, false);
  }
  if (!outlet.concentration.empty()) offer("concentration", "kg/m3", true);
  if (!outlet.arrivals || outlet.arrivals->flux.empty()) return;
  offer(simulation::curve_name, "kg/s", true);
  offer("cumulative", "kg", true);
}

std::vector<cases::Forecast> forecasts_of(const model::Model& model) {
  // The table of metrics knows which of them a result with these parts has.
  simulation::Result result{.clusters = simulation::Clusters()};
  if (model.has_transport()) result.transport.emplace();
  if (model.permeability_tensor) result.permeability.emplace();

  std::vector<cases::Forecast> offered;
  for (const model::Section& section : model.sections) {
    const auto offer = [&](const char* metric, const char* unit, bool is_curve) {
      offered.push_back({section.plane.name, "", metric, unit, is_curve, model.axis.end});
    };
    if (section.volume) result.volume.emplace();
    for (const simulation::Metric& metric : section.volume ? simulation::volume_metrics() : simulation::metrics()) {
      if (metric.role == simulation::Metric::Role::result && metric.of(result)) offer(metric.name, metric.units, false);
    }
    if (model.has_transport()) {
      offer(simulation::curve_name, "kg/s", true);
      offer("cumulative", "kg", true);
    }
    const cases::Forecast whole = offered.back();
    for (const simulation::Outlet& outlet : blank_outlets(section, model.has_transport()))
      offer_outlet(outlet, whole, section.volume.has_value(), offered);
  }
  return offered;
}

}  // namespace

Questions read_questions(const cases::CaseFile& case_file, const model::Model& model) {
  const std::vector<cases::Forecast> offered = forecasts_of(model);
  Questions questions;
  cases::Notes notes;
  questions.thresholds = cases::read_thresholds(case_file.root(), offered);
  questions.observations = cases::read_observations(case_file.root(), offered, notes);
  questions.warnings = std::move(notes.warnings);
  for (const std::string& warning : case_file.warnings()) {
    if (warning.starts_with("thresholds") || warning.starts_with("observations")) questions.warnings.push_back(warning);
  }
  return questions;
}

}  // namespace kluft::study
