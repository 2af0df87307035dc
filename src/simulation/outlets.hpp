#pragma once

#include "model/model.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::simulation {

/// What a side, a stretch, a well or an observation point sees.
struct Outlet {
  std::string name;
  double discharge = 0;                          ///< m²/s out of the rock, or m³/s out of a volume
  std::optional<double> pressure{};              ///< Pa, at wells and points
  std::optional<double> head{};                  ///< m
  std::optional<bool> meets_flowing_fracture{};  ///< at wells
  /// Only with transport. Its curves are empty where no solute can leave, whatever the network.
  std::optional<transport::Arrivals> arrivals{};
  std::vector<double> concentration{};  ///< kg/m³ by time, of the water that leaves or passes
  double peak_concentration = not_a_number;
};

/// Sets an outlet's curves from what arrives with this much water.
void add_arrivals(Outlet& outlet, transport::Arrivals arrivals, double water, bool is_step);

/// The openings and then the observers. `carrier` is the flow on which `curve` was found; that may be null.
std::vector<Outlet> find_outlets(const model::Section& section, const flow::Medium& rock, const flow::Solution& flow,
                                 const flow::Field& carrier, const transport::Breakthrough* curve, bool is_step);

}  // namespace kluft::simulation
