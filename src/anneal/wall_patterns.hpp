#pragma once

#include "anneal/pattern_misfit.hpp"
#include "anneal/wall_prior.hpp"

namespace kluft::anneal {

/// One trace in N changes some twenty of the scanlines' relative differences by about 1 / N each. A trace of a pattern
/// counts as much, so that equal weights balance the two kinds of term.
inline double worth_of_trace(const WallPrior& prior) { return 20 / std::max(1.0, prior.expected_count()); }

struct PatternSettings {
  /// A term with a weight and no target is held at its value in each realization's own starting network.
  analysis::PatternTargets targets;
  PatternTerms weights{};
  bool unmapped = false;  ///< each realization draws its targets from their spread

  bool is_used() const {
    return std::any_of(weights.begin(), weights.end(), [](double weight) { return weight > 0; });
  }
};

/// How one wall is measured against the pattern.
struct PatternWall {
  PatternWall(const network::Section& wall, int index, const PatternSettings& settings, const WallPrior& prior,
              int sets);

  network::Section section;
  analysis::PatternScales scales;
  PatternTerms weights;    ///< times the worth of a trace
  double mean_length = 0;  ///< m, of the sets' traces on it
  bool keeps_own_lengths;  ///< it is of another size than the map, whose edges cut the traces differently
  bool is_too_small;       ///< to hold a tile, so clusters, backbone and paths do not count
};

/// The patterns of all walls, as fractures come and go. The fractures are numbered as the model numbers them.
class WallPatterns {
 public:
  /// The targets are those of this realization, whose starting network is `start`.
  WallPatterns(const std::vector<PatternWall>& walls, const PatternSettings& settings,
               const network::NetworkSettings& network, const network::Network& start, Random random);

  /// Leaves only the fixed fractures. Follow it with `append` for each of the others, and then `settle`.
  void clear();
  void append(const std::vector<Cut>& cuts, int set);
  void settle();

  /// Takes a fracture away, if one is given, and puts in these cuts. False if they break a set's spacing, or meet
  /// another trace tip to tip.
  /// Either accept or reject follows.
  bool propose(std::optional<std::size_t> removed, const std::vector<Cut>& cuts, int set);
  /// The least that the change can be, and what it is. The second costs several times as much.
  /// On a wall of several tiles the first takes the tiled terms as unchanged, so a move must pass without their help.
  /// Their misfit grows with the wall, and a true bound would soon refuse nothing.
  double least_change() const;
  double exact_change();
  /// A fracture that goes for good leaves its number to the last, and a new one comes last.
  void accept();
  void reject();

  double objective() const { return objective_; }
  double term(int term) const;
  analysis::TraceGraph& graph(int wall) { return graphs_[wall]; }
  const analysis::Pattern& totals(int wall) const { return graphs_[wall].totals(); }
  const analysis::Pattern& target(int wall) const { return misfits_[wall].target(); }

 private:
  struct Piece {
    int wall = 0;
    int number = 0;
  };

  void add(const std::vector<Cut>& cuts, int set);
  double total();

  std::shared_ptr<const std::vector<analysis::TraceGraph>> fixed_;
  std::vector<analysis::TraceGraph> graphs_;
  std::vector<PatternMisfit> misfits_;
  bool has_tiled_terms_ = false;
  std::vector<std::vector<Piece>> pieces_;  ///< by fracture
  double objective_ = 0;

  // The move in hand.
  std::optional<std::size_t> removed_;
  bool adds_ = false;
  std::vector<Piece> added_;
  std::vector<int> numbers_;
  double proposed_ = 0;
};

}  // namespace kluft::anneal
