#pragma once

#include <string>

#include "anneal/layered_field.hpp"
#include "anneal/model.hpp"
#include "anneal/pair_energy.hpp"
#include "anneal/schedule.hpp"
#include "network/network.hpp"

namespace kluft::anneal {

struct ElasticSettings {
  LayeredField field;  ///< η must not take both signs
  /// Of all fractures, the wells' included. By default as many as the densities need at the mean length.
  std::optional<std::size_t> count;
  double mean_length = 1;  ///< m
  double length_std = 0;   ///< m, at the start
  double min_length = 0.25;
  double max_length = 4;
  double min_distance = 0.02;       ///< m
  double density_tolerance = 0.05;  ///< a cell holds from 1 to 1 + this times its density

  // The largest steps of Eq. 13.
  double rotation_step = 0.03 * pi;
  double length_step = 0.1;
  double shift_step = 0.1;
};

inline constexpr Schedule elastic_schedule{
    .initial_acceptance = 0.95, .cooling = 0.97, .max_steps = 1000, .min_acceptance = 0.01, .patience = 0};

/// What all realizations and replicas share.
struct ElasticProblem {
  /// A move costs time in proportion to the count, so a sweep of this many takes about ten seconds.
  static constexpr double max_count = 1e5;

  /// Throws InputError if the count is beyond max_count, leaves nothing to move, or cannot give the densities.
  explicit ElasticProblem(ElasticSettings wanted);

  ElasticSettings settings;
  ConstraintGrid grid;
  std::vector<Crack> fixed;              ///< the wells' fractures
  std::vector<double> missing_length;    ///< by cell: what the wells leave to the others
  std::vector<std::size_t> free_counts;  ///< by cell, at the start
};

/// The wells' fractures, then the others: uniform in their cells, in any direction, and meeting each cell's density.
std::vector<Crack> starting_cracks(const ElasticProblem& problem, std::uint64_t seed, std::uint64_t realization);
/// In the sets "well" and "annealed".
network::Network to_network(const ElasticProblem& problem, const std::vector<Crack>& cracks);
/// The cells whose density the wells' own fractures exceed.
std::vector<std::size_t> overfull_cells(const ElasticProblem& problem);

/// What a network has come to. Lengths and angles are those of the free fractures, which fall into two sets.
struct ElasticOutcome {
  std::vector<double> density;    ///< 1/m, by cell
  std::vector<double> fractures;  ///< by cell
  double density_error = 0;       ///< the largest in a well filled cell, relative
  double mean_length = 0;         ///< m
  double flat_set_angle = 0;      ///< degrees
  double steep_set_angle = 0;     ///< between −180° and 0, so that the angles of realizations can be averaged
  double flat_set_share = 0;
  double parallel_order = 0;
  double orthogonal_order = 0;
};
ElasticOutcome measure(const ElasticProblem& problem, const std::vector<Crack>& cracks);

/// Fractures of least elastic energy between wells (Balouchi et al.). A fracture counts for the cell of its centre.
class ElasticModel : public Model {
 public:
  /// `cracks` begin with the problem's fixed ones. `problem` must outlive the model.
  ElasticModel(const ElasticProblem& problem, std::vector<Crack> cracks);

  const std::vector<Crack>& cracks() const { return cracks_; }

  std::unique_ptr<Model> clone() const override { return std::make_unique<ElasticModel>(*this); }
  double objective() const override { return energy_; }
  std::vector<Term> terms() const override;
  std::size_t size() const override { return cracks_.size() - problem_->fixed.size(); }
  std::vector<std::string> move_names() const override { return {"rotate", "resize", "shift"}; }
  Proposal propose(Random& random) override;
  void accept() override;
  void reject() override;
  Bytes save() const override;
  void load(std::string_view state) override;

 private:
  Dislocation dislocation(const Crack& crack) const;
  bool allows(std::size_t cell, double added_length) const;
  bool keeps_constraints(const Crack& from, const Crack& to) const;

  const ElasticProblem* problem_;
  std::vector<Crack> cracks_;
  std::vector<double> cell_lengths_;
  Dislocations dislocations_;
  double energy_ = 0;

  // The move in hand.
  std::size_t chosen_ = 0;
  Crack moved_;
  double change_ = 0;
};

}  // namespace kluft::anneal
