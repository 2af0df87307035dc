#pragma once

#include <span>

#include "transport/source.hpp"

namespace kluft::transport {

/// The mass that has left by each time: linear between its points, and constant after the last.
struct Curve {
  std::vector<double> time{0.0};
  std::vector<double> mass{0.0};

  void add(double at, double total) {
    time.push_back(at);
    mass.push_back(total);
  }
  double at(double when) const;
  /// NaN if the curve ends below `total`.
  double time_of(double total) const;
};

/// Removes the ripples of a linear scheme, so that the curve rises from zero to at most `total`: in its first half
/// each value becomes the least that follows, and then the greatest so far. Returns the largest change.
double make_rising(Curve& curve, double total);

/// The mean of exp(−decay · t) over an interval.
double survival(double decay, double from, double to);

/// The same solute with a decay rate in 1/s. Since it decays alike in water and on rock, this needs no new solve.
Curve decayed(const Curve& response, double decay);

/// What has left by `time`, given the response to a unit mass at time zero. The system is linear.
double convolve(const Curve& response, const Source& source, double time);
/// The same, at enough times to resolve both the response and the source.
Curve convolve(const Curve& response, const Source& source);

struct Peak {
  double time = 0;
  double flux = 0;
};

/// The steepest part of the curve, over windows that hold at least `window` of its mass. A window above zero smooths
/// the noise of particles.
Peak find_peak(const Curve& curve, double window);

/// The mean flux over each time's share of the axis, so that the trapezoid rule gives the mass exactly.
std::vector<double> sample_flux(const Curve& response, const Source& source, std::span<const double> times);

/// `steps` + 1 times from zero to `end`.
std::vector<double> uniform_times(double end, int steps);
/// The same, evenly spaced up to about `onset` and geometric from there on.
std::vector<double> graded_times(double onset, double end, int steps);

}  // namespace kluft::transport
