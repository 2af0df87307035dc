#include "anneal/size_fit.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "kluft/core/errors.hpp"

namespace kluft::anneal {
namespace {

constexpr int iterations = 12;
constexpr double tolerance = 0.05;

using Votes = std::map<std::string, double>;

/// The directions whose factors scale a set.
struct Assignment {
  std::string length;
  std::string width;
};

std::string winner(const Votes& votes) {
  const auto most = std::max_element(votes.begin(), votes.end(), [](auto& a, auto& b) { return a.second < b.second; });
  return most == votes.end() ? "" : most->first;
}

/// Calls visit(fracture, wall, target, trace) for each trace of the prior's samples.
template <class Visit>
void for_each_trace(const WallPrior& prior, const std::vector<Wall>& walls, Visit visit) {
  std::vector<std::vector<Vec2>> directions(walls.size());
  std::transform(walls.begin(), walls.end(), directions.begin(), directions_of);
  std::vector<Cut> cuts;
  for (const WallFracture& fracture : prior.samples()) {
    prior.cut(fracture, cuts);
    for (const auto& [wall, trace] : cuts) {
      if (directions[wall].empty()) continue;
      const std::size_t nearest = analysis::nearest_direction(directions[wall], trace.b - trace.a);
      visit(fracture, walls[wall], walls[wall].targets[nearest], trace);
    }
  }
}

std::vector<Assignment> assign(const network::NetworkSettings& settings, const std::vector<Wall>& walls) {
  std::vector<Votes> traces(settings.sets.size());
  std::vector<Votes> lengths(traces.size());
  std::vector<Votes> widths(traces.size());
  for_each_trace(WallPrior(settings, sections_of(walls)), walls,
                 [&](const WallFracture& fracture, const Wall& wall, const auto& own_target, const Segment&) {
                   traces[fracture.set][own_target.name] += 1;
                   const auto [along, across] = network::size_axes(fracture.parameters);
                   for (const auto& target : wall.targets) {
                     const Vec2 flat = analysis::trace_direction(target.scanlines.azimuth);
                     const Vec3 direction = flat.x * wall.section.right + flat.y * wall.section.up;
                     lengths[fracture.set][target.name] += std::abs(dot(along, direction));
                     widths[fracture.set][target.name] += std::abs(dot(across, direction));
                   }
                 });
  std::vector<Assignment> result(traces.size());
  for (std::size_t set = 0; set < result.size(); ++set) {
    const bool two_sizes = settings.dimension == 3 && settings.sets[set].width;
    result[set] = two_sizes ? Assignment{winner(lengths[set]), winner(widths[set])} : Assignment{winner(traces[set])};
  }
  return result;
}

std::map<std::string, std::vector<double>> trace_lengths(const network::NetworkSettings& settings,
                                                         const std::vector<Wall>& walls, int samples) {
  std::map<std::string, std::vector<double>> lengths;
  for_each_trace(WallPrior(settings, sections_of(walls), samples), walls,
                 [&](const WallFracture&, const Wall& wall, const auto& target, const Segment& trace) {
                   for (const auto& piece : wall.section.region.clip(std::array{trace.a, trace.b})) {
                     lengths[target.name].push_back(polyline_length(piece));
                   }
                 });
  return lengths;
}

double sum(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

}  // namespace

std::vector<SizeFit> fit_sizes(network::NetworkSettings& settings, const std::vector<Wall>& walls) {
  std::map<std::string, std::vector<double>> wanted;
  for (const Wall& wall : walls) {
    for (const auto& target : wall.targets) {
      if (!target.trace_length.empty()) wanted[target.name] = target.trace_length;
    }
  }
  std::vector<SizeFit> fits;
  fits.reserve(wanted.size());
  for (const auto& entry : wanted) fits.push_back({entry.first});
  const auto factor = [&](const std::string& direction) {
    const auto fit = std::find_if(fits.begin(), fits.end(), [&](const SizeFit& f) { return f.direction == direction; });
    return fit == fits.end() ? 1 : fit->factor;
  };

  const std::vector<Assignment> assignments = assign(settings, walls);
  const std::vector<network::FractureSet> given = settings.sets;
  for (int iteration = 0; iteration <= iterations; ++iteration) {
    for (std::size_t set = 0; set < given.size(); ++set) {
      settings.sets[set].length = given[set].length.scaled(factor(assignments[set].length));
      if (const auto& width = given[set].width)
        settings.sets[set].width = width->scaled(factor(assignments[set].width));
    }
    // Rough samples bring the factors near, and the last three settle them.
    auto lengths = trace_lengths(settings, walls, iteration + 3 > iterations ? 20'000 : 3000);
    for (SizeFit& fit : fits) {
      const std::vector<double>& target = wanted[fit.direction];
      fit.trace_length = analysis::quantiles(std::move(lengths[fit.direction]), target.size());
      if (fit.trace_length.empty()) throw InputError("the sets leave no traces in the direction " + fit.direction);
      const double shortfall = sum(target) / sum(fit.trace_length);
      if (iteration < iterations) {
        fit.factor *= std::clamp(shortfall, 0.25, 4.0);
      } else if (std::abs(shortfall - 1) > tolerance) {
        const auto count = static_cast<double>(target.size());
        throw InputError(
            fmt::format("no sizes were found that give traces of {:.3g} m in the direction {}: scaled by {:.3g} they "
                        "give {:.3g} m. "
                        "Traces end at a wall's edges, and the sets' other size may limit them",
                        sum(target) / count, fit.direction, fit.factor, sum(fit.trace_length) / count));
      }
    }
  }
  return fits;
}

}  // namespace kluft::anneal
