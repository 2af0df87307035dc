#pragma once

#include "network/fracture_set.hpp"

namespace kluft::network {

/// Which point of a fracture a finite margin confines.
enum class Anchor { centre, surface };

struct NetworkSettings {
  int dimension = 2;
  Box3 box;  ///< its z range is [0, 0] in 2D
  /// Anchors lie within this distance of the box, m. With no limit, the intensity holds right up to the faces.
  double margin = infinity;
  Anchor anchor = Anchor::centre;
  std::vector<FractureSet> sets;
  Network fixed;  ///< fractures from a file, the same in every realization
};

/// The most fractures that a network may be expected to hold, and the most corners. Either takes a few gigabytes.
inline constexpr double max_fractures = 1e7;
inline constexpr double max_corners = 1e8;
/// Throws InputError if the sets would exceed either.
void check_size(const NetworkSettings& settings);

/// One set's Poisson process (its centre model aside), restricted to the fractures that touch a window.
///
/// It thins a larger Poisson process of candidates whose mean count is known exactly. So a birth that takes one
/// `propose` and is accepted with odds `candidates() / (n + 1)`, and a death with odds `n / candidates()`, leave the
/// process of n fractures invariant. So do a `draw` in place of a fracture, and a symmetric step of its parameters that
/// is accepted by the ratio of their densities (those of the FractureSet's laws; the centre is uniform) if `admits`.
class SetSampler {
 public:
  /// The window may be flat, as a wall is. Nothing refers to `settings` afterwards.
  SetSampler(const NetworkSettings& settings, int set, const Box3& window);

  const FractureSet& set() const { return set_; }
  /// Centres per m² or m³.
  double density() const { return density_; }
  /// The mean number of candidates.
  double candidates() const { return density_ * cumulative_.back(); }
  /// The mean number of fractures, estimated to about 1 % from a fixed stream of candidates.
  double expected_count() const { return candidates() * acceptance(); }

  /// One candidate, or nothing if it is not admitted.
  std::optional<Parameters> propose(Random& random) const;
  /// One fracture. Throws NumericalError if none can touch the window.
  Parameters draw(Random& random) const;
  /// A fracture at this centre with everything else drawn from the set's laws, wherever it may reach.
  Parameters draw_at(Vec3 centre, Random& random) const;
  /// Whether the fracture touches the window, with its centre within the margin.
  bool admits(const Parameters& parameters) const;

 private:
  /// The candidates whose sizes lie in one interval each.
  struct Stratum {
    Distribution length;
    std::optional<Distribution> width;
    Box3 centres;
    /// Large fractures are placed in their own frame instead, in a slab of these half sides about the window's middle.
    std::optional<Vec3> slab;
  };

  void add_stratum(const Distribution& length, const std::optional<Distribution>& width, double probability);
  Parameters draw_marks(const Distribution& length, const std::optional<Distribution>& width, Random& random) const;
  bool touches_window(const Parameters& parameters) const;
  Vec3 surface_point(const Parameters& parameters, Random& random) const;
  double acceptance() const;

  FractureSet set_;
  int dimension_;
  Anchor anchor_;
  Box3 window_;
  Box3 anchors_;
  double density_ = 0;
  std::vector<Stratum> strata_;
  std::vector<double> cumulative_;  ///< of the strata's probabilities times their volumes
};

/// Makes the networks of an ensemble: the fixed fractures, then each set in turn from its own stream.
class Generator {
 public:
  explicit Generator(NetworkSettings settings);

  const NetworkSettings& settings() const { return settings_; }
  const SetSampler& sampler(int set) const { return samplers_[set]; }
  /// The parameters of one set's fractures, as `generate` draws them before they grow.
  /// Later rounds are independent draws, which make up for what growth cuts off.
  std::vector<Parameters> draw_set(int set, std::uint64_t seed, std::uint64_t realization,
                                   std::uint64_t round = 0) const;
  /// A network of the fixed fractures and these, by set. The stochastic sets come first in `set_names`.
  Network assemble(const std::vector<std::vector<Parameters>>& sets) const;
  Network generate(std::uint64_t seed, std::uint64_t realization) const;

 private:
  Box3 pattern_zone(const FractureSet& set) const;
  std::vector<Parameters> draw_patterned(const SetSampler& sampler, double boost, Random& random) const;

  NetworkSettings settings_;
  std::vector<SetSampler> samplers_;
};

}  // namespace kluft::network
