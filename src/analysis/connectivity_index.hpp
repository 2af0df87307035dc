#pragma once

#include "analysis/connectivity.hpp"
#include "network/lattice.hpp"

// The connectivity index of Xu, Dowd, Mardia and Fowell (2006): the probability that one cluster touches two supports,
// which are squares or cubes. These classes give one realization's share; the index is its mean over an ensemble.
namespace kluft::analysis {

/// The rock under study: a region in 2D, whose bounds are the box, and the box alone in 3D.
struct Rock {
  Box3 box;
  std::optional<Region> region;

  /// Whether the point is inside, and at least this far from the boundary.
  bool holds(Vec3 point, double clearance) const;
};

/// The most supports that may cover the rock.
inline constexpr double max_supports = 2e7;

/// The stationary index (Eqs. 6 and 8), over a lattice of supports and its copies at each offset.
class StationaryIndex {
 public:
  /// Both supports of a pair lie in the rock, at least `guard` (m) from its boundary.
  StationaryIndex(const Rock& rock, double support, double guard, const std::vector<Vec3>& offsets);

  /// The number of pairs of supports at each offset.
  std::vector<double> pairs() const;
  /// The connected share of those pairs; NaN where there are none.
  std::vector<double> evaluate(const Connectivity& connectivity) const;

 private:
  struct Offset {
    std::size_t number = 0;
    network::Lattice::Index steps{};  ///< whole supports, beyond its layer's shift
  };
  /// The lattice shifted by less than a support, which serves all offsets with that remainder.
  struct Layer {
    Vec3 shift;
    network::Lattice lattice;
    std::vector<bool> usable;
    std::vector<Offset> offsets;
  };

  template <class Visit>
  void for_each_pair(const Layer& layer, const Offset& offset, Visit visit) const;

  std::size_t offsets_;
  std::vector<Layer> layers_;  ///< the first has no shift
};

/// The index field around a source (Eqs. 4 and 5), on a lattice that has one support centred on the source.
class IndexField {
 public:
  IndexField(const Rock& rock, double support, Vec3 source);

  const network::Lattice& lattice() const { return lattice_; }
  /// Whether each support's centre lies in the rock.
  const std::vector<bool>& usable() const { return usable_; }
  /// The numbers of the supports that are connected to the source's, which always is.
  std::vector<std::size_t> evaluate(const Connectivity& connectivity) const;

 private:
  network::Lattice lattice_;
  std::vector<bool> usable_;
  std::size_t source_;
};

/// By lag, over the directions that have pairs of supports. `tau` is by direction, then lag.
std::vector<double> mean_over_directions(const std::vector<double>& tau, std::size_t lags);

}  // namespace kluft::analysis
