#pragma once

#include "anneal/model.hpp"
#include "anneal/prior_moves.hpp"
#include "case/observations.hpp"
#include "study/uncertainty/varied_simulation.hpp"

namespace kluft::study {

/// A case's uncertain parameters and stochastic fractures, as a model for the tempering engine. Every move is
/// reversible under their prior and the objective is minus the log-likelihood, so a temperature of 1 samples the
/// posterior, and higher ones lead to the prior. A move costs one forward solve.
class PosteriorModel final : public anneal::Model {
 public:
  /// Starts from a draw of the prior that the observations do not rule out, or throws NumericalError. It keeps
  /// references to its arguments, and the simulation's source must have a generator.
  PosteriorModel(const VariedSimulation& simulation, const std::vector<cases::Observation>& observations,
                 const Record& common, std::uint64_t chain);

  std::unique_ptr<Model> clone() const override { return std::make_unique<PosteriorModel>(*this); }
  double objective() const override { return state_.objective; }
  std::vector<anneal::Term> terms() const override;
  std::size_t size() const override { return state_.scores.size() + state_.fractures.count(); }
  std::vector<std::string> move_names() const override;

  anneal::Proposal propose(Random& random) override;
  void accept() override { state_ = std::move(proposed_); }
  void reject() override {}

  Bytes sample() const override { return save(); }
  Bytes save() const override;
  void load(std::string_view state) override;

  /// The parameters, the forecasts, and under fit/ the log-likelihood and each observation's misfit.
  Record forecasts() const { return store::deserialize_record(state_.forecasts); }
  network::Network network() const;
  /// Solves the present state again, for its whole record.
  Record solve() const { return solve(state_); }

 private:
  struct State {
    std::vector<double> scores;  ///< the standard normal scores of the parameters' quantiles
    anneal::DrawnSets fractures;
    double objective = 0;
    Bytes forecasts;
    std::shared_ptr<const Simulation> simulation;  ///< with those parameters
  };

  Draws::Values values_of(const State& state) const;
  Record solve(const State& state) const;
  void evaluate(State& state) const;
  void move_parameters(Random& random);

  const VariedSimulation& simulation_;
  const std::vector<cases::Observation>& observations_;
  const Record& common_;
  std::vector<anneal::FractureMove> fracture_moves_;
  State state_;
  State proposed_;
};

}  // namespace kluft::study
