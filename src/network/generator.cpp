#include "network/generator.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "network/centres.hpp"
#include "network/growth.hpp"

namespace kluft::network {
namespace {

/// Adds the fixed fractures, whose sets follow the stochastic ones, then the drawn ones with ids above theirs.
template <class Item, class Make>
std::vector<Item> combine(const std::vector<Item>& fixed, const std::vector<int>& fixed_sets,
                          const std::vector<std::vector<Parameters>>& drawn, Make make) {
  std::size_t count = fixed.size();
  for (const auto& set : drawn) count += set.size();
  std::vector<Item> items;
  items.reserve(count);
  std::int64_t next_id = 0;
  for (const Item& item : fixed) {
    items.push_back(item);
    if (item.set >= 0) items.back().set = fixed_sets[item.set];
    next_id = std::max(next_id, item.id + 1);
  }
  for (std::size_t set = 0; set < drawn.size(); ++set) {
    for (const Parameters& parameters : drawn[set]) {
      items.push_back(make(set, parameters));
      items.back().id = next_id++;
      items.back().set = static_cast<int>(set);
    }
  }
  return items;
}

}  // namespace

void check_size(const NetworkSettings& settings) {
  double fractures = 0;
  double corners = 0;
  for (std::size_t set = 0; set < settings.sets.size(); ++set) {
    const SetSampler sampler(settings, static_cast<int>(set), settings.box);
    // Small sets are spared the estimate.
    const double count = sampler.candidates() < 1e5 ? sampler.candidates() : sampler.expected_count();
    const double ceiling = sampler.set().centres ? sampler.set().centres->ceiling() : 1;
    if (count <= max_fractures && ceiling * sampler.candidates() > 100 * max_fractures) {
      throw InputError(fmt::format("set '{}' would need {:.3g} trials for its fractures, and the limit is {:g}",
                                   sampler.set().name, ceiling * sampler.candidates(), 100 * max_fractures));
    }
    fractures += count;
    corners += count * static_cast<double>(settings.dimension == 2 ? 2 : sampler.set().shape.corners().size());
  }
  if (fractures <= max_fractures && corners <= max_corners) return;
  throw InputError(fmt::format(
      "the sets would make about {:.3g} fractures with {:.3g} corners, and the limits are {:g} and {:g}; lower the "
      "intensity, raise the smallest size or shrink the box",
      fractures, corners, max_fractures, max_corners));
}

Generator::Generator(NetworkSettings settings) : settings_(std::move(settings)) {
  for (std::size_t set = 0; set < settings_.sets.size(); ++set) samplers_.emplace_back(settings_, set, settings_.box);
}

Box3 Generator::pattern_zone(const FractureSet& set) const {
  const double length = set.length.quantile(0.99);
  const double width = set.width ? set.width->quantile(0.99) : length / set.aspect_ratio;
  const double reach = settings_.dimension == 2 ? length / 2 : set.shape.reach(length, width);
  const double affordable = std::pow(content(settings_.box, settings_.dimension), 1.0 / settings_.dimension) / 2;
  return flattened(settings_.box.grown(std::min({reach, affordable, settings_.margin})), settings_.dimension);
}

std::vector<Parameters> Generator::draw_patterned(const SetSampler& sampler, double boost, Random& random) const {
  const CentreModel& model = *sampler.set().centres;
  const Box3 zone = pattern_zone(sampler.set());
  std::vector<Parameters> drawn;
  for (const Vec3 centre : model.draw(zone, boost * sampler.density(), random)) {
    const Parameters parameters = sampler.draw_at(centre, random);
    if (sampler.admits(parameters)) drawn.push_back(parameters);
  }
  if (settings_.margin == 0) return drawn;
  for (auto left = random.poisson(boost * model.ceiling() * sampler.candidates()); left > 0; --left) {
    const auto parameters = sampler.propose(random);
    if (!parameters || zone.contains(parameters->centre)) continue;
    if (random.uniform() * model.ceiling() < model.relative_intensity(parameters->centre)) drawn.push_back(*parameters);
  }
  return drawn;
}

std::vector<Parameters> Generator::draw_set(int set, std::uint64_t seed, std::uint64_t realization,
                                            std::uint64_t round) const {
  const SetSampler& sampler = samplers_.at(set);
  const bool counted = sampler.set().measure == Measure::count;
  const auto count = static_cast<std::size_t>(counted ? sampler.set().intensity : 0);
  Random random(seed, realization, "network", (round << 32U) + set);
  std::vector<Parameters> drawn;
  if (sampler.set().centres) {
    if (!counted) return draw_patterned(sampler, 1, random);
    // A random subset of a denser realization has the same pattern.
    for (int attempt = 0; drawn.size() < count; ++attempt) {
      if (attempt == 1000) throw NumericalError("the centre model puts too few fractures in the box for the count");
      drawn = draw_patterned(sampler, 4, random);
    }
    for (std::size_t i = 0; i < count; ++i) std::swap(drawn[i], drawn[i + random.below(drawn.size() - i)]);
    drawn.resize(count);
  } else if (counted) {
    while (drawn.size() < count) drawn.push_back(sampler.draw(random));
  } else {
    for (auto left = random.poisson(sampler.candidates()); left > 0; --left) {
      if (const auto parameters = sampler.propose(random)) drawn.push_back(*parameters);
    }
  }
  return drawn;
}

Network Generator::assemble(const std::vector<std::vector<Parameters>>& sets) const {
  Network network{.dimension = settings_.dimension};
  std::vector<std::string>& names = network.set_names;
  for (const FractureSet& set : settings_.sets) names.push_back(set.name);
  std::vector<int> fixed_sets;
  for (const std::string& name : settings_.fixed.set_names) {
    const auto stochastic_end = names.begin() + std::ssize(settings_.sets);
    const auto same = std::find(names.begin(), stochastic_end, name);
    fixed_sets.push_back(static_cast<int>(same == stochastic_end ? std::ssize(names) : same - names.begin()));
    if (same == stochastic_end) names.push_back(name);
  }
  if (settings_.dimension == 2) {
    network.traces = combine(settings_.fixed.traces, fixed_sets, sets,
                             [&](std::size_t set, const Parameters& p) { return make_trace(settings_.sets[set], p); });
  } else {
    network.fractures = combine(settings_.fixed.fractures, fixed_sets, sets, [&](std::size_t set, const Parameters& p) {
      return make_fracture(settings_.sets[set], p);
    });
  }
  return network;
}

Network Generator::generate(std::uint64_t seed, std::uint64_t realization) const {
  if (grows(settings_)) return to_network(*this, grow(*this, seed, realization));
  std::vector<std::vector<Parameters>> sets(samplers_.size());
  for (std::size_t set = 0; set < sets.size(); ++set) sets[set] = draw_set(static_cast<int>(set), seed, realization);
  return assemble(sets);
}

}  // namespace kluft::network
