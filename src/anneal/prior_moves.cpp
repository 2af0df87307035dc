#include "anneal/prior_moves.hpp"

#include "anneal/wall_moves.hpp"
#include "network/growth.hpp"

namespace kluft::anneal {
namespace {

using Fractures = std::vector<network::Parameters>;

bool has_fixed_count(const network::FractureSet& set) { return set.measure == network::Measure::count; }

/// Anywhere in the list, since the order decides between fractures of one size when they grow.
void insert_anywhere(Fractures& fractures, const network::Parameters& fracture, Random& random) {
  fractures.insert(fractures.begin() + static_cast<std::ptrdiff_t>(random.below(fractures.size() + 1)), fracture);
}

void remove_any(Fractures& fractures, Random& random) {
  fractures.erase(fractures.begin() + static_cast<std::ptrdiff_t>(random.below(fractures.size())));
}

/// With the odds that network::SetSampler states (Geyer and Møller 1994).
bool try_birth_or_death(bool is_birth, const network::SetSampler& sampler, Fractures& fractures, Random& random) {
  if (has_fixed_count(sampler.set())) return false;
  const auto count = static_cast<double>(fractures.size());
  if (!is_birth) {
    if (random.uniform() * sampler.candidates() >= count) return false;
    remove_any(fractures, random);
    return true;
  }
  const std::optional<network::Parameters> born = sampler.propose(random);
  if (!born || random.uniform() * (count + 1) >= sampler.candidates()) return false;
  insert_anywhere(fractures, *born, random);
  return true;
}

double at_same_quantile(double value, const Distribution& from, const Distribution& to) {
  constexpr double least = 1e-15;
  const double share = from.cdf(value);
  // A value whose law has not changed keeps its bits, and with them its mesh.
  if (!to.is_constant() && to.cdf(value) == share) return value;
  return to.quantile(std::clamp(share, least, 1 - least));
}

network::Parameters at_same_quantiles(network::Parameters p, const network::FractureSet& from,
                                      const network::FractureSet& to) {
  p.length = at_same_quantile(p.length, from.length, to.length);
  if (p.width > 0) {
    p.width = from.width && to.width ? at_same_quantile(p.width, *from.width, *to.width) : p.length / to.aspect_ratio;
    p.rake = at_same_quantile(p.rake, from.rake, to.rake);
  }
  const std::optional<Distribution>& before = opening_law(from);
  const std::optional<Distribution>& after = opening_law(to);
  if (before && after) p.aperture_draw = at_same_quantile(p.aperture_draw, *before, *after);
  return p;
}

/// Whether a fracture of one Poisson process is also in the other, where the two share all that they can.
bool is_shared(const network::Parameters& fracture, const network::SetSampler& own, const network::SetSampler& other,
               Random& random) {
  const auto intensity = [&](const network::SetSampler& sampler) {
    return sampler.density() * sampler.set().orientation.density(fracture.pole);
  };
  return other.admits(at_same_quantiles(fracture, own.set(), other.set())) &&
         random.uniform() * intensity(own) <= intensity(other);
}

}  // namespace

DrawnSets DrawnSets::draw(const network::Generator& generator, std::uint64_t seed, std::uint64_t realization) {
  DrawnSets drawn{.growth_stream = realization};
  for (int set = 0; set < std::ssize(generator.settings().sets); ++set) {
    drawn.sets.push_back(generator.draw_set(set, seed, realization));
  }
  return drawn;
}

std::size_t DrawnSets::count() const {
  std::size_t count = 0;
  for (const Fractures& fractures : sets) count += fractures.size();
  return count;
}

network::Network DrawnSets::network(const network::Generator& generator, std::uint64_t seed) const {
  if (!network::grows(generator.settings())) return generator.assemble(sets);
  network::GrowingSets growing(sets.size());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const network::Parameters& parameters : sets[set]) growing[set].push_back({parameters});
  }
  const auto anywhere = [](int /*set*/, const network::Parameters& /*parameters*/) { return true; };
  return network::to_network(generator, network::grow(generator, std::move(growing), seed, growth_stream, anywhere));
}

std::vector<FractureMove> possible_moves(const network::NetworkSettings& settings) {
  using enum FractureMove;
  if (settings.sets.empty()) return {};
  const auto any_set = [&](auto holds) { return std::any_of(settings.sets.begin(), settings.sets.end(), holds); };
  std::vector moves{replace, shift, rotate};
  if (any_set([](const auto& set) { return !has_fixed_count(set); })) moves.insert(moves.end(), {add, remove});
  if (any_set([](const auto& set) { return !set.length.is_constant() || (set.width && !set.width->is_constant()); }))
    moves.push_back(resize);
  if (any_set([](const auto& set) { return opening_law(set) && !opening_law(set)->is_constant(); }))
    moves.push_back(widen);
  if (network::grows(settings)) moves.push_back(regrow);
  return moves;
}

bool try_move(FractureMove move, const network::Generator& generator, DrawnSets& drawn, Random& random) {
  if (move == FractureMove::regrow) {
    drawn.growth_stream = random.bits();
    return true;
  }
  if (move == FractureMove::add || move == FractureMove::remove) {
    const auto set = static_cast<int>(random.below(drawn.sets.size()));
    return try_birth_or_death(move == FractureMove::add, generator.sampler(set), drawn.sets[set], random);
  }
  if (drawn.count() == 0) return false;
  int set = 0;
  std::size_t index = random.below(drawn.count());
  while (index >= drawn.sets[set].size()) index -= drawn.sets[set++].size();
  network::Parameters& fracture = drawn.sets[set][index];
  const network::SetSampler& sampler = generator.sampler(set);
  if (move == FractureMove::replace) {
    fracture = sampler.draw(random);
    return true;
  }
  if (move == FractureMove::widen) return widen(fracture, sampler.set(), random);
  const auto perturb = move == FractureMove::shift ? shift : move == FractureMove::rotate ? rotate : resize;
  return perturb(fracture, sampler.set(), generator.settings().dimension, random) && sampler.admits(fracture);
}

void carry_over(Fractures& fractures, const network::SetSampler& from, const network::SetSampler& to, Random& random) {
  Fractures carried;
  for (const network::Parameters& fracture : fractures) {
    if (has_fixed_count(to.set()) || is_shared(fracture, from, to, random))
      carried.push_back(at_same_quantiles(fracture, from.set(), to.set()));
  }
  if (has_fixed_count(to.set())) {
    const auto count = static_cast<std::size_t>(to.set().intensity);
    while (carried.size() > count) remove_any(carried, random);
    while (carried.size() < count) insert_anywhere(carried, to.draw(random), random);
  } else {
    for (auto left = random.poisson(to.candidates()); left > 0; --left) {
      const std::optional<network::Parameters> born = to.propose(random);
      if (born && !is_shared(*born, to, from, random)) insert_anywhere(carried, *born, random);
    }
  }
  fractures = std::move(carried);
}

}  // namespace kluft::anneal
