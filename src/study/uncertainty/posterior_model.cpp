#include "study/uncertainty/posterior_model.hpp"

#include <fmt/format.h>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/sobol.hpp"
#include "study/uncertainty/observations.hpp"
#include "study/uncertainty/paths.hpp"

namespace kluft::study {
namespace {

// The kinds of move that follow those of the fractures.
constexpr int parameter_move = anneal::fracture_move_names.size();
constexpr int unsolved_move = parameter_move + 1;

/// Whether the key changes which fractures of a set reach the box.
bool shapes_fractures(const cases::VariedKey& key) {
  const std::vector<std::string_view> parts = formats::words(key.indexed, ".");
  const auto shaping = formats::words("length radius width aspect_ratio sides rake orientation");
  return parts.size() > 3 && std::count(shaping.begin(), shaping.end(), parts[3]) > 0;
}

}  // namespace

PosteriorModel::PosteriorModel(const VariedSimulation& simulation, const std::vector<cases::Observation>& observations,
                               const Record& common, std::uint64_t chain)
    : simulation_(simulation),
      observations_(observations),
      common_(common),
      fracture_moves_(anneal::possible_moves(simulation.base().source().generator()->settings())) {
  constexpr int most_draws = 200;
  const std::uint64_t seed = simulation.base().model().seed;
  Random random(seed, chain, "start of a chain");
  std::string reason = "each is dry, lacks an observed metric or has it with the other sign";
  state_.scores.resize(simulation.draws().parameters().size());
  for (int draw = 0; draw < most_draws; ++draw) {
    try {
      for (double& score : state_.scores) score = random.normal();
      state_.simulation = simulation.with(values_of(state_));
      state_.fractures = anneal::DrawnSets::draw(*state_.simulation->source().generator(), seed, random.bits());
      evaluate(state_);
      if (std::isfinite(state_.objective)) return;
    } catch (const NumericalError& error) {
      reason = error.what();
    }
  }
  throw NumericalError(fmt::format("none of {} draws could have given the observations: {}", most_draws, reason));
}

std::vector<anneal::Term> PosteriorModel::terms() const {
  if (fracture_moves_.empty()) return {};
  return {{"fractures", static_cast<double>(state_.fractures.count())}};
}

std::vector<std::string> PosteriorModel::move_names() const {
  std::vector<std::string> names(anneal::fracture_move_names.begin(), anneal::fracture_move_names.end());
  names.insert(names.end(), {"parameters", "unsolved"});
  return names;
}

anneal::Proposal PosteriorModel::propose(Random& random) {
  constexpr double share_of_parameters = 0.3;
  proposed_ = {state_.scores, state_.fractures, 0, {}, state_.simulation};
  int kind = parameter_move;
  try {
    if (fracture_moves_.empty() || (!state_.scores.empty() && random.uniform() < share_of_parameters)) {
      move_parameters(random);
    } else {
      const anneal::FractureMove move = fracture_moves_[random.below(fracture_moves_.size())];
      kind = static_cast<int>(move);
      if (!anneal::try_move(move, *state_.simulation->source().generator(), proposed_.fractures, random)) return {kind};
    }
    evaluate(proposed_);
  } catch (const NumericalError&) {
    return {unsolved_move};  // as an ensemble leaves out a realization that fails
  }
  return {kind, proposed_.objective - state_.objective};
}

// A Crank-Nicolson step (Cotter et al. 2013), which keeps the scores standard normal. It is taken in one parameter or
// in all, and at a random scale, so that it suits every temperature without tuning.
void PosteriorModel::move_parameters(Random& random) {
  constexpr double least_step = 0.02;
  const double step = std::pow(least_step, random.uniform());
  const bool moves_all = random.uniform() < 0.5;
  const std::size_t chosen = random.below(state_.scores.size());
  std::vector<cases::VariedKey> moved;
  for (std::size_t i = 0; i < state_.scores.size(); ++i) {
    if (!moves_all && i != chosen) continue;
    proposed_.scores[i] = std::sqrt(1 - square(step)) * state_.scores[i] + step * random.normal();
    moved.push_back(simulation_.draws().keys()[i]);
  }
  proposed_.simulation = simulation_.with(values_of(proposed_));

  for (int set = 0; set < std::ssize(proposed_.fractures.sets); ++set) {
    const network::SetSampler& to = proposed_.simulation->source().generator()->sampler(set);
    std::vector<network::Parameters>& fractures = proposed_.fractures.sets[set];
    bool has_moved = false;
    for (const cases::VariedKey& key : moved) {
      const bool is_of_another =
          key.indexed.starts_with("network.sets.") && !key.indexed.starts_with(fmt::format("network.sets.{}.", set));
      if (!key.is_of_sets || is_of_another) continue;
      has_moved = true;
      if (to.set().measure == network::Measure::count && shapes_fractures(key)) fractures.clear();  // to be drawn anew
    }
    if (has_moved) anneal::carry_over(fractures, state_.simulation->source().generator()->sampler(set), to, random);
  }
}

Draws::Values PosteriorModel::values_of(const State& state) const {
  constexpr double outermost = statistics::outermost_coordinate;  // as far as the laws have been checked
  std::vector<double> probabilities = state.scores;
  for (double& score : probabilities) score = std::clamp(statistics::normal_below(score), outermost, 1 - outermost);
  return simulation_.draws().at(probabilities);
}

network::Network PosteriorModel::network() const {
  return state_.fractures.network(*state_.simulation->source().generator(), state_.simulation->model().seed);
}

Record PosteriorModel::solve(const State& state) const {
  const Simulation& simulation = *state.simulation;
  const network::Network network = state.fractures.network(*simulation.source().generator(), simulation.model().seed);
  const auto own_size = [](const model::Section& section) {
    return std::vector{simulation::Resolution{section.mesh.size}};
  };
  Record record;
  simulation_.draws().store(values_of(state), record);
  // All solves share the streams of realization 0, so that particles too give one likelihood for each state.
  Team alone;
  for (auto& [section, solves] : simulation.solve(network, 0, alone, common_, own_size, record)) {
    add_section(std::move(solves.front()), section, record);
  }
  return record;
}

void PosteriorModel::evaluate(State& state) const {
  Record record = solve(state);
  const Fit fit = fit_of(observations_, record, common_);
  std::erase_if(record.arrays,
                [](const auto& entry) { return !entry.first.starts_with("parameters/") && !is_forecast(entry.first); });
  record.texts.clear();
  record.set("fit/log_likelihood", fit.log_likelihood, "1");
  for (std::size_t i = 0; i < observations_.size(); ++i)
    record.set("fit/misfit/" + observations_[i].name, fit.misfits[i], "1");
  state.objective = -fit.log_likelihood;
  state.forecasts = serialize(record);
}

Bytes PosteriorModel::save() const {
  ByteWriter out;
  out.put(state_.scores);
  out.put(state_.fractures.sets);
  out.put(state_.fractures.growth_stream);
  out.put(state_.objective);
  out.put(state_.forecasts);
  return out.bytes();
}

void PosteriorModel::load(std::string_view state) {
  ByteReader in(state);
  in.get(state_.scores);
  in.get(state_.fractures.sets);
  in.get(state_.fractures.growth_stream);
  in.get(state_.objective);
  in.get(state_.forecasts);
  state_.simulation = simulation_.with(values_of(state_));
}

}  // namespace kluft::study
