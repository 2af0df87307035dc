#pragma once

#include "anneal/model.hpp"
#include "anneal/schedule.hpp"
#include "anneal/wall_misfit.hpp"
#include "anneal/wall_patterns.hpp"

namespace kluft::anneal {

/// A section and what its traces should look like.
struct Wall {
  network::Section section;
  std::vector<analysis::DirectionStatistics> targets;
};

std::vector<network::Section> sections_of(const std::vector<Wall>& walls);
/// The unit vectors of the wall's main trace directions.
std::vector<Vec2> directions_of(const Wall& wall);

enum class WallMove { add, remove, shift, rotate, resize, reshape, abut };
inline constexpr std::array<std::string_view, 7> wall_move_names{"add",    "remove",  "shift", "rotate",
                                                                 "resize", "reshape", "abut"};

struct GeostatisticalSettings {
  std::vector<Wall> walls;
  WallTerms weights{0.2, 0.2, 0.2, 0.2, 0.2, 0};
  double floor = 0.02;  ///< the least denominator of Eq. 7
  /// Equally likely. `add` and `remove` balance each other, so they come together.
  std::vector<WallMove> moves{WallMove::add,    WallMove::remove, WallMove::shift,
                              WallMove::rotate, WallMove::resize, WallMove::reshape};
  PatternSettings pattern;
};

inline constexpr Schedule geostatistical_schedule{.sweeps = 5, .max_steps = 10'000};

/// What all realizations and replicas share. Throws InputError if a wall cannot hold its scanlines.
struct GeostatisticalProblem {
  GeostatisticalProblem(network::NetworkSettings network, GeostatisticalSettings wanted);

  network::Generator generator;
  GeostatisticalSettings settings;
  WallPrior prior;
  std::vector<std::vector<Vec2>> directions;  ///< by wall
  std::vector<std::size_t> first_misfit;      ///< by wall
  std::vector<WallMisfit> fixed_misfits;      ///< by wall and direction, holding the fixed fractures alone
  std::vector<PatternWall> pattern_walls;     ///< none unless a pattern, a spacing or `abut` needs them
};

/// The cooling that suits a pattern alone, whose scale is known beforehand.
Schedule pattern_schedule(const GeostatisticalProblem& problem);

/// The geostatistical generator of Assteerawatt et al. At temperature T it samples the statistical sets weighted by
/// exp(−objective / T). Its state is the fractures that touch a wall; the rest stay as they were drawn.
class GeostatisticalModel : public Model {
 public:
  /// Starts from the statistical network of this seed and realization. `problem` must outlive it.
  GeostatisticalModel(const GeostatisticalProblem& problem, std::uint64_t seed, std::uint64_t realization);

  network::Network network() const;
  const std::vector<WallFracture>& fractures() const { return fractures_; }
  const std::optional<WallPatterns>& patterns() const { return patterns_; }

  std::unique_ptr<Model> clone() const override { return std::make_unique<GeostatisticalModel>(*this); }
  double objective() const override;
  std::vector<Term> terms() const override;
  std::size_t size() const override;
  std::vector<std::string> move_names() const override;
  Proposal propose(Random& random) override;
  double exact_change() override;
  void accept() override;
  void reject() override;
  Bytes save() const override;
  void load(std::string_view state) override;

 private:
  /// The fractures on the walls are kept as they are, and the others grow among them.
  network::Network grow_around_walls() const;
  bool draw_move(Random& random);
  bool abut(Random& random);
  void change(const std::vector<Cut>& cuts, int sign);
  void rebuild();

  const GeostatisticalProblem* problem_;
  std::uint64_t seed_;
  std::uint64_t realization_;
  std::shared_ptr<const std::vector<std::vector<network::Parameters>>> away_;  ///< by set
  std::vector<WallFracture> fractures_;
  std::vector<WallMisfit> misfits_;
  std::vector<double> values_;  ///< the sum of each misfit's terms
  std::optional<WallPatterns> patterns_;

  // The move in hand.
  WallMove move_ = WallMove::shift;
  std::size_t chosen_ = 0;
  WallFracture moved_;
  std::vector<Cut> old_cuts_;
  std::vector<Cut> new_cuts_;
  std::vector<std::pair<std::size_t, double>> touched_;  ///< misfits and their new values
  double scanline_change_ = 0;
};

}  // namespace kluft::anneal
