#include "simulation/levels.hpp"

namespace kluft::simulation {

std::vector<double> Convergence::sizes(const model::Section& section) const {
  std::vector<double> list = listed_sizes;
  while (list.size() < levels) list.push_back(list.empty() ? section.mesh.size : list.back() / 2);
  return list;
}

std::vector<double> Convergence::refinements() const {
  std::vector<double> list;
  while (list.size() < time_levels) list.push_back(list.empty() ? 1 : 2 * list.back());
  return list;
}

std::vector<Resolution> Convergence::resolutions(const model::Section& section) const {
  const std::vector<double> h = sizes(section);
  const bool nested =
      std::adjacent_find(h.begin(), h.end(), [](double a, double b) { return std::abs(a / b - 2) > 1e-9; }) == h.end();
  std::vector<Resolution> list;
  for (std::size_t level = 0; level < levels; ++level) {
    list.push_back(nested ? Resolution{h.front(), static_cast<int>(level), 1, true, looser}
                          : Resolution{h[level], {}, 1, true});
  }
  for (const double refinement : refinements()) {
    if (refinement > 1) list.push_back({list.front().size, list.front().splits, refinement, true, looser});
  }
  return list;
}

double Convergence::size_needed(const statistics::Extrapolation& fit, bool is_curve) const {
  const double allowed = tolerance * (is_curve ? 1 : std::abs(fit.limit.front()));
  return !std::isnan(fit.order) || fit.error > allowed ? fit.size_for(allowed) : infinity;
}

std::vector<Resolution> Multilevel::resolutions(const model::Section& section, std::uint64_t realization) const {
  std::vector<Resolution> list;
  for (std::size_t level = 0; level < levels() && realization % every[level] == 0; ++level) {
    list.push_back({std::ldexp(section.mesh.size, static_cast<int>(levels()) - 1), static_cast<int>(level), 1, true});
  }
  return list;
}

}  // namespace kluft::simulation
