#include "anneal/geostatistical.hpp"

#include <fmt/format.h>

#include <numeric>

#include "anneal/wall_moves.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::anneal {
namespace {

double total(const WallMisfit& misfit) {
  const WallTerms terms = misfit.terms();
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

}  // namespace

std::vector<network::Section> sections_of(const std::vector<Wall>& walls) {
  std::vector<network::Section> sections;
  sections.reserve(walls.size());
  for (const Wall& wall : walls) sections.push_back(wall.section);
  return sections;
}

std::vector<Vec2> directions_of(const Wall& wall) {
  std::vector<Vec2> directions;
  directions.reserve(wall.targets.size());
  for (const auto& target : wall.targets) directions.push_back(analysis::trace_direction(target.scanlines.azimuth));
  return directions;
}

GeostatisticalProblem::GeostatisticalProblem(network::NetworkSettings network, GeostatisticalSettings wanted)
    : generator(std::move(network)),
      settings(std::move(wanted)),
      prior(generator.settings(), sections_of(settings.walls)) {
  for (const Wall& wall : settings.walls) {
    directions.push_back(directions_of(wall));
    first_misfit.push_back(fixed_misfits.size());
    for (const auto& target : wall.targets) {
      try {
        fixed_misfits.emplace_back(wall.section.region, target, settings.weights, settings.floor);
      } catch (const InputError& error) {
        throw InputError(fmt::format("wall \"{}\", direction {}: {}", wall.section.name, target.name, error.what()));
      }
    }
    for (const network::Trace& trace : network::cut(generator.settings().fixed, wall.section)) {
      const auto& points = trace.points;
      const std::size_t nearest = analysis::nearest_direction(directions.back(), points.back() - points.front());
      for (std::size_t i = 1; i < points.size(); ++i) {
        fixed_misfits[first_misfit.back() + nearest].change({points[i - 1], points[i]}, 1);
      }
    }
  }
}

GeostatisticalModel::GeostatisticalModel(const GeostatisticalProblem& problem, std::uint64_t seed,
                                         std::uint64_t realization)
    : problem_(&problem) {
  std::vector<std::vector<network::Parameters>> away(problem.generator.settings().sets.size());
  for (int set = 0; set < std::ssize(away); ++set) {
    for (const network::Parameters& parameters : problem.generator.draw_set(set, seed, realization)) {
      const WallFracture fracture{parameters, set};
      problem.prior.cut(fracture, new_cuts_) ? fractures_.push_back(fracture) : away[set].push_back(parameters);
    }
  }
  away_ = std::make_shared<const decltype(away)>(std::move(away));
  rebuild();
}

network::Network GeostatisticalModel::network() const {
  const network::NetworkSettings& settings = problem_->generator.settings();
  std::vector<std::vector<network::Parameters>> sets = *away_;
  for (const WallFracture& fracture : fractures_) sets[fracture.set].push_back(fracture.parameters);
  network::Network result = problem_->generator.assemble(sets);
  if (settings.dimension == 2) return result;

  std::vector<std::size_t> next(sets.size());
  for (std::size_t set = 0, first = settings.fixed.fractures.size(); set < sets.size(); first += sets[set++].size()) {
    next[set] = first + (*away_)[set].size();
  }
  for (const WallFracture& fracture : fractures_) {
    outline(settings.sets[fracture.set], fracture, result.fractures[next[fracture.set]++].corners);
  }
  return result;
}

double GeostatisticalModel::objective() const { return std::accumulate(values_.begin(), values_.end(), 0.0); }

std::vector<Term> GeostatisticalModel::terms() const {
  WallTerms sums{};
  for (const WallMisfit& misfit : misfits_) {
    const WallTerms terms = misfit.terms();
    for (std::size_t term = 0; term < sums.size(); ++term) sums[term] += terms[term];
  }
  std::vector<Term> result;
  for (std::size_t term = 0; term < sums.size(); ++term) {
    if (problem_->settings.weights[term] > 0) result.push_back({std::string(wall_term_names[term]), sums[term]});
  }
  result.push_back({"fractures_on_walls", static_cast<double>(fractures_.size())});
  return result;
}

std::size_t GeostatisticalModel::size() const {
  // The prior's count gives every step and replica the same work. A few fractures still need many tries.
  return std::max<std::size_t>(100, std::llround(problem_->prior.expected_count()));
}

std::vector<std::string> GeostatisticalModel::move_names() const {
  return {wall_move_names.begin(), wall_move_names.end()};
}

Proposal GeostatisticalModel::propose(Random& random) {
  const std::vector<WallMove>& moves = problem_->settings.moves;
  move_ = moves[random.below(moves.size())];
  Proposal proposal{static_cast<int>(move_)};
  if (!draw_move(random)) return proposal;

  // The new traces go in first, so that a cell which both cross never flips.
  touched_.clear();
  change(new_cuts_, 1);
  change(old_cuts_, -1);
  double difference = 0;
  for (auto& [index, value] : touched_) {
    value = total(misfits_[index]);
    difference += value - values_[index];
  }
  proposal.change = difference;
  return proposal;
}

/// The move passes the prior's part of the Metropolis–Hastings test here, before the objective costs anything.
bool GeostatisticalModel::draw_move(Random& random) {
  const WallPrior& prior = problem_->prior;
  const auto count = static_cast<double>(fractures_.size());
  const auto has_free_count = [&] { return prior.set(moved_.set).measure != network::Measure::count; };
  if (move_ == WallMove::add) {
    if (random.uniform() * (count + 1) >= prior.expected_count()) return false;
    moved_ = prior.draw(random, new_cuts_);
    old_cuts_.clear();
    return has_free_count();
  }

  if (fractures_.empty()) return false;
  chosen_ = random.below(fractures_.size());
  moved_ = fractures_[chosen_];
  if (move_ == WallMove::remove) {
    if (!has_free_count() || random.uniform() * prior.expected_count() >= count) return false;
    new_cuts_.clear();
  } else {
    const auto perturb = move_ == WallMove::shift    ? shift
                         : move_ == WallMove::rotate ? rotate
                         : move_ == WallMove::resize ? resize
                                                     : reshape;
    if (!perturb(moved_, prior, random) || !prior.cut(moved_, new_cuts_) || !prior.admits(moved_)) return false;
  }
  prior.cut(fractures_[chosen_], old_cuts_);
  return true;
}

void GeostatisticalModel::change(const std::vector<Cut>& cuts, int sign) {
  for (const auto& [wall, trace] : cuts) {
    const std::size_t index =
        problem_->first_misfit[wall] + analysis::nearest_direction(problem_->directions[wall], trace.b - trace.a);
    if (!misfits_[index].change(trace, sign)) continue;
    if (std::none_of(touched_.begin(), touched_.end(), [&](const auto& entry) { return entry.first == index; })) {
      touched_.emplace_back(index, 0);
    }
  }
}

void GeostatisticalModel::accept() {
  for (const auto& [index, value] : touched_) values_[index] = value;
  if (move_ == WallMove::add) {
    fractures_.push_back(moved_);
  } else if (move_ == WallMove::remove) {
    fractures_[chosen_] = fractures_.back();
    fractures_.pop_back();
  } else {
    fractures_[chosen_] = moved_;
  }
}

void GeostatisticalModel::reject() {
  change(old_cuts_, 1);
  change(new_cuts_, -1);
}

Bytes GeostatisticalModel::save() const {
  ByteWriter out;
  out.put(fractures_);
  return out.bytes();
}

void GeostatisticalModel::load(std::string_view state) {
  ByteReader(state).get(fractures_);
  rebuild();
}

void GeostatisticalModel::rebuild() {
  misfits_ = problem_->fixed_misfits;
  for (const WallFracture& fracture : fractures_) {
    problem_->prior.cut(fracture, new_cuts_);
    change(new_cuts_, 1);
  }
  values_.resize(misfits_.size());
  std::transform(misfits_.begin(), misfits_.end(), values_.begin(), total);
}

}  // namespace kluft::anneal
