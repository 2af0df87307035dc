#include "simulation/outlets.hpp"

#include "flow/wells.hpp"

namespace kluft::simulation {
namespace {

void add_well_state(Outlet& outlet, const flow::WellState& state, bool is_well) {
  outlet.pressure = state.pressure;
  if (is_well) outlet.meets_flowing_fracture = state.meets_flowing_fracture;
}

}  // namespace

void add_arrivals(Outlet& outlet, transport::Arrivals arrivals, double water, bool is_step) {
  const double per_water = water > 0 ? 1 / water : 0;
  outlet.concentration = arrivals.flux;
  for (double& value : outlet.concentration) value *= per_water;
  const double highest = *std::max_element(outlet.concentration.begin(), outlet.concentration.end());
  outlet.peak_concentration = is_step ? highest : per_water * arrivals.peak.flux;
  outlet.arrivals = std::move(arrivals);
}

std::vector<Outlet> find_outlets(const model::Section& section, const flow::Medium& rock, const flow::Solution& flow,
                                 const flow::Field& carrier, const transport::Breakthrough* curve, bool is_step) {
  const flow::Boundary& boundary = section.boundary;
  std::vector<Outlet> outlets;
  for (int i = 0; i < std::ssize(boundary.openings); ++i) {
    Outlet& outlet = outlets.emplace_back(Outlet{boundary.openings[i].name, 0 - flow.field.net_inflow[i]});
    if (curve == nullptr) continue;
    outlet.arrivals.emplace();
    if (boundary.may_pass(i, -1)) add_arrivals(outlet, curve->outlets[i], carrier.outflow[i], is_step);
  }
  const std::vector<flow::WellState> wells = well_states(flow.mesh, boundary, flow.field);
  for (std::size_t i = 0; i < wells.size(); ++i) add_well_state(outlets[boundary.opening_of_well(i)], wells[i], true);

  for (std::size_t i = 0; i < section.sites.observers.size(); ++i) {
    const auto& [name, place, is_well] = section.sites.observers[i];
    const auto* opening = std::get_if<transport::AtOpening>(&place);
    Outlet& outlet = opening != nullptr ? outlets[opening->number] : outlets.emplace_back(Outlet{name});
    if (opening == nullptr)
      add_well_state(outlet, observe(flow.mesh, rock, flow.field, std::get<mesh::Bore>(place)), is_well);
    if (curve == nullptr) continue;
    add_arrivals(outlet, curve->observers[i], 1, is_step);
    outlet.arrivals = transport::Arrivals{.quantiles = curve->observers[i].quantiles};  // it takes nothing out
  }
  return outlets;
}

}  // namespace kluft::simulation
