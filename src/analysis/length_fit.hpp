#pragma once

#include <string>
#include <vector>

#include "core/distribution.hpp"

namespace kluft::analysis {

/// Traces as the edges of a map cut them.
struct SeenLengths {
  struct Trace {
    double length = 0;      ///< m, inside the map
    int censored_ends = 0;  ///< 0, 1 or 2
  };
  std::vector<Trace> traces;
  double area = 0;     ///< m² of the map
  double breadth = 0;  ///< m, of the map across the traces' direction
};

struct LengthFit {
  std::string family;  ///< as a case names it, like its parameters
  std::vector<std::pair<std::string, double>> parameters;
  std::vector<double> edges;  ///< of an empirical law, with `shares`
  std::vector<double> shares;
  Distribution law = Distribution::constant(1);
  double log_likelihood = 0;
  int freedom = 0;

  /// Akaike's criterion; the least is best.
  double aic() const { return 2 * (freedom - log_likelihood); }
};

// These fit the law of whole lengths by maximum likelihood (Laslett 1982). A trace with one end on the edge says that
// the fracture is longer than that; one with two, that it reaches across; and a long fracture is likelier to be seen.
// They need at least one trace.

/// Classes that grow by a factor of √2, from the shortest whole trace to beyond the longest.
LengthFit fit_empirical_lengths(const SeenLengths& seen);
/// The empirical, lognormal, power and exponential laws, in this order.
std::vector<LengthFit> fit_lengths(const SeenLengths& seen);

}  // namespace kluft::analysis
