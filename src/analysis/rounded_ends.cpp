#include "analysis/rounded_ends.hpp"

#include <cmath>

#include "analysis/topology.hpp"

namespace kluft::analysis {

bool has_parted_abutments(const std::vector<network::Trace>& traces, const Region& region, double snap, double reach) {
  constexpr double significance = 0.05;
  if (reach <= snap) return false;
  const Topology apart = topology(traces, region, snap);
  const double joined = static_cast<double>(apart.i) - static_cast<double>(topology(traces, region, reach).i);
  // Tips that fall anywhere lie in the strips on both sides of the traces as often as those cover the area.
  const double expected = static_cast<double>(apart.i) * 2 * (reach - snap) * apart.p21();
  // A Poisson count reaches n with a probability under expected^n / n!.
  return joined > expected && joined * std::log(expected) - std::lgamma(joined + 1) < std::log(significance);
}

}  // namespace kluft::analysis
