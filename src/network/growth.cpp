#include "network/growth.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <set>

#include "network/box.hpp"
#include "network/older_fractures.hpp"

namespace kluft::network {
namespace {

// A set that finds no place in so many tries is as good as jammed.
constexpr int most_placements = 2000;
// Each round is a whole draw of the set, so this allows growth to cut off 99 % of it.
constexpr std::uint64_t most_rounds = 100;

class Growth {
 public:
  using Allowed = std::function<bool(int set, const Parameters&)>;

  Growth(const Generator& generator, std::uint64_t seed, std::uint64_t realization, const Allowed& allowed)
      : generator_(generator),
        settings_(generator.settings()),
        seed_(seed),
        realization_(realization),
        allowed_(allowed),
        random_(seed, realization, "growth"),
        older_(settings_) {}

  void keep(const GrowingSets& sets) {
    for (int set = 0; set < std::ssize(sets); ++set) {
      for (const Growing& fracture : sets[set]) {
        if (!fracture.corners.empty()) older_.add(fracture.corners, set);
      }
    }
  }

  void grow_generation(int generation, GrowingSets& sets) {
    std::vector<std::pair<int, Growing*>> waiting;
    for (int set = 0; set < std::ssize(sets); ++set) {
      if (settings_.sets[set].generation != generation) continue;
      for (Growing& fracture : sets[set]) {
        if (fracture.corners.empty()) waiting.emplace_back(set, &fracture);
      }
    }
    std::stable_sort(waiting.begin(), waiting.end(),
                     [&](const auto& a, const auto& b) { return size(*a.second) > size(*b.second); });
    std::vector<double> lost(sets.size());
    for (const auto& [set, fracture] : waiting) {
      lost[set] += extent_in_box(shape_of(fracture->parameters, set));
      *fracture = place(fracture->parameters, set);
      lost[set] -= extent_in_box(fracture->corners);
      older_.add(fracture->corners, set);
    }
    for (int set = 0; set < std::ssize(sets); ++set) {
      if (settings_.sets[set].measure == Measure::extent) make_up(lost[set], set, sets[set]);
    }
  }

 private:
  double size(const Growing& fracture) const {
    return fracture.parameters.length * (settings_.dimension == 2 ? 1 : fracture.parameters.width);
  }

  std::vector<Vec3> shape_of(const Parameters& parameters, int set) const {
    const auto [a, b] = trace_segment(parameters);
    std::vector<Vec3> corners{{a.x, a.y, 0}, {b.x, b.y, 0}};
    if (settings_.dimension == 3) outline(settings_.sets[set].shape, parameters, corners);
    return corners;
  }

  double extent_in_box(Polygon corners) const {
    if (settings_.dimension == 3) return area(clip(corners, settings_.box));
    const auto part = clip(Segment{{corners[0].x, corners[0].y}, {corners[1].x, corners[1].y}}, settings_.box.plan());
    return part ? part->length() : 0;
  }

  Growing grown(const Parameters& parameters, int set) {
    if (!settings_.sets[set].abuts()) return {parameters, shape_of(parameters, set)};
    if (settings_.dimension == 3) return {parameters, older_.grow_polygon(parameters, set, random_)};
    const Parameters stopped = older_.grow_trace(parameters, set, random_);
    return {stopped, shape_of(stopped, set)};
  }

  /// Tries ever further from where it was drawn, so that trends and clusters of the centres last.
  Growing place(const Parameters& drawn, int set) {
    const double spacing = settings_.sets[set].spacing;
    Parameters parameters = drawn;
    for (int attempt = 1; attempt <= most_placements; ++attempt) {
      if (attempt == 1 || (generator_.sampler(set).admits(parameters) && allowed_(set, parameters))) {
        Growing fracture = grown(parameters, set);
        if (!older_.crowds(fracture.corners, set)) return fracture;
      }
      const double step = std::min(attempt * spacing, norm(settings_.box.size()) / 2);
      parameters.centre =
          drawn.centre + uniform_point(flattened(Box3{{}, {}}.grown(step), settings_.dimension), random_);
    }
    throw NumericalError(fmt::format("set '{}' has no room at a spacing of {:g} m; lower it or the intensity",
                                     settings_.sets[set].name, spacing));
  }

  /// Ends as near to the lost length or area as whole fractures allow.
  void make_up(double lost, int set, std::vector<Growing>& fractures) {
    for (std::uint64_t round = 1; lost > 0 && round <= most_rounds; ++round) {
      for (const Parameters& parameters : generator_.draw_set(set, seed_, realization_, round)) {
        if (!allowed_(set, parameters)) continue;
        Growing fracture = place(parameters, set);
        const double gain = extent_in_box(fracture.corners);
        if (gain > 2 * lost) return;
        lost -= gain;
        older_.add(fracture.corners, set);
        fractures.push_back(std::move(fracture));
      }
    }
    if (lost > mean_extent(settings_.sets[set], settings_.dimension)) {
      throw NumericalError(
          fmt::format("set '{}' ends on others too soon to reach its intensity; make its fractures smaller",
                      settings_.sets[set].name));
    }
  }

  const Generator& generator_;
  const NetworkSettings& settings_;
  std::uint64_t seed_;
  std::uint64_t realization_;
  const Allowed& allowed_;
  Random random_;
  OlderFractures older_;
};

}  // namespace

bool grows(const NetworkSettings& settings) {
  return std::any_of(settings.sets.begin(), settings.sets.end(),
                     [](const FractureSet& set) { return set.abuts() || set.spacing > 0; });
}

GrowingSets grow(const Generator& generator, GrowingSets sets, std::uint64_t seed, std::uint64_t realization,
                 const std::function<bool(int set, const Parameters&)>& allowed) {
  std::set<int> generations;
  for (const FractureSet& set : generator.settings().sets) generations.insert(set.generation);
  Growth growth(generator, seed, realization, allowed);
  growth.keep(sets);
  for (const int generation : generations) growth.grow_generation(generation, sets);
  return sets;
}

GrowingSets grow(const Generator& generator, std::uint64_t seed, std::uint64_t realization) {
  GrowingSets sets(generator.settings().sets.size());
  for (int set = 0; set < std::ssize(sets); ++set) {
    for (const Parameters& parameters : generator.draw_set(set, seed, realization)) sets[set].push_back({parameters});
  }
  return grow(generator, std::move(sets), seed, realization, [](int, const Parameters&) { return true; });
}

Network to_network(const Generator& generator, const GrowingSets& sets) {
  std::vector<std::vector<Parameters>> parameters(sets.size());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const Growing& fracture : sets[set]) parameters[set].push_back(fracture.parameters);
  }
  Network network = generator.assemble(parameters);
  if (network.dimension == 2) return network;
  std::size_t next = generator.settings().fixed.fractures.size();
  for (const std::vector<Growing>& set : sets) {
    for (const Growing& fracture : set) network.fractures[next++].corners = fracture.corners;
  }
  return network;
}

}  // namespace kluft::network
