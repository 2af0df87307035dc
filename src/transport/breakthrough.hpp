#pragma once

#include "transport/response.hpp"

namespace kluft::transport {

/// NaN where none was estimated.
struct Errors {
  double curve = not_a_number;  ///< the largest of any cumulative curve, as a share of the injected mass
  std::array<double, 3> quantiles{not_a_number, not_a_number, not_a_number};  ///< relative
  double concentration = not_a_number;  ///< the largest at any observer, as a share of its peak
};

/// What leaves by all outlets together.
struct Breakthrough : Arrivals {
  double mean_arrival = not_a_number;
  double arrival_std = not_a_number;
  std::vector<Arrivals> outlets;  ///< by opening
  /// Their `flux` is the concentration in kg/m³, and their times are those of its integral.
  std::vector<Arrivals> observers;
  Response response;
  Errors errors;
};

Breakthrough breakthrough(const Problem& problem);
/// From a response, whatever the dimension.
Breakthrough describe_response(Response given, const Injection& injection, std::span<const double> times);

/// m², without sorption.
double pore_volume(const mesh::Mesh& mesh, const Medium& medium);

/// m: the mesh size at which `high-resolution` gives a sharp front that crosses the region a standard deviation of
/// about twice `tolerance` of its travel time. Refining for the flow leaves such a front alone wherever the flow is
/// even.
double size_for_fronts(const Region& region, double tolerance);

struct TimeScales {
  double onset = 0;  ///< s, before the first arrivals
  double end = 0;    ///< s, by which 99.9 % has arrived
};

/// From steady solves alone, for choosing a time grid. Empty if no solute leaves.
std::optional<TimeScales> estimate_time_scales(const flow::Solution& flow, const flow::Medium& rock,
                                               const flow::Boundary& boundary, const Medium& medium,
                                               const Sites& sites = {});

}  // namespace kluft::transport
