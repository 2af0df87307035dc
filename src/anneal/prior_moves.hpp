#pragma once

#include <array>

#include "network/generator.hpp"

// Changes to the stochastic fractures of a whole network that are reversible under the sets' own laws. A Markov chain
// that accepts them by the ratio of likelihoods alone therefore samples the posterior. The sets must have no centre
// model, and be anchored by their centres.
namespace kluft::anneal {

/// The fractures as they are drawn, before any grow.
struct DrawnSets {
  std::vector<std::vector<network::Parameters>> sets;
  std::uint64_t growth_stream = 0;  ///< stands for the realization where the sets end on each other or keep apart

  static DrawnSets draw(const network::Generator& generator, std::uint64_t seed, std::uint64_t realization);
  std::size_t count() const;
  network::Network network(const network::Generator& generator, std::uint64_t seed) const;
};

enum class FractureMove { add, remove, replace, shift, rotate, resize, widen, regrow };
inline constexpr std::array<const char*, 8> fracture_move_names{"add",    "remove", "replace", "shift",
                                                                "rotate", "resize", "widen",   "regrow"};

/// Those that can change anything in these sets. Each is to be tried as often as the others.
std::vector<FractureMove> possible_moves(const network::NetworkSettings& settings);

/// False if the sets' laws turn it down, and `drawn` is then of no use.
bool try_move(FractureMove move, const network::Generator& generator, DrawnSets& drawn, Random& random);

/// Turns a draw of one set into a draw of the same set with other parameters, and changes as little as it can. Sizes
/// and apertures keep their quantiles, and fractures go or come as the intensity of their kind falls or rises. In a set
/// with a fixed count that is exact only if `from` and `to` differ in nothing but the count and hydraulic properties.
void carry_over(std::vector<network::Parameters>& fractures, const network::SetSampler& from,
                const network::SetSampler& to, Random& random);

}  // namespace kluft::anneal
