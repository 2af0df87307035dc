#include "anneal/geostatistical.hpp"

#include <fmt/format.h>

#include <numeric>

#include "anneal/wall_moves.hpp"
#include "kluft/core/errors.hpp"
#include "network/growth.hpp"

namespace kluft::anneal {
namespace {

bool has_abut(const GeostatisticalSettings& settings) {
  return std::find(settings.moves.begin(), settings.moves.end(), WallMove::abut) != settings.moves.end();
}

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
  const bool needs_graphs = settings.pattern.is_used() || network::grows(generator.settings()) || has_abut(settings);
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
    if (needs_graphs) {
      pattern_walls.emplace_back(wall.section, static_cast<int>(pattern_walls.size()), settings.pattern, prior,
                                 static_cast<int>(generator.settings().sets.size()));
    }
    if (wall.targets.empty()) continue;
    for (const network::Trace& trace : network::cut(generator.settings().fixed, wall.section)) {
      const auto& points = trace.points;
      const std::size_t nearest = analysis::nearest_direction(directions.back(), points.back() - points.front());
      for (std::size_t i = 1; i < points.size(); ++i) {
        fixed_misfits[first_misfit.back() + nearest].change({points[i - 1], points[i]}, 1);
      }
    }
  }
}

Schedule pattern_schedule(const GeostatisticalProblem& problem) {
  // In traces: from where a misplaced node is usual, to where it has no chance.
  constexpr double hottest = 1.5;
  constexpr double coldest = 0.08;
  constexpr int steps = 30;
  const PatternTerms& weights = problem.settings.pattern.weights;
  const auto used = std::count_if(weights.begin(), weights.end(), [](double weight) { return weight > 0; });
  const double trace = worth_of_trace(problem.prior) / static_cast<double>(std::max<std::ptrdiff_t>(1, used));
  return {.initial_temperature = hottest * trace,
          .cooling = std::pow(coldest / hottest, 1.0 / steps),
          .sweeps = 20,
          .max_steps = steps};
}

GeostatisticalModel::GeostatisticalModel(const GeostatisticalProblem& problem, std::uint64_t seed,
                                         std::uint64_t realization)
    : problem_(&problem), seed_(seed), realization_(realization) {
  const network::Generator& generator = problem.generator;
  const network::NetworkSettings& settings = generator.settings();
  // A grown trace is a trace like any other. A polygon that was cut off is not, so polygons grow after annealing.
  const bool starts_grown = settings.dimension == 2 && network::grows(settings);
  const network::GrowingSets grown =
      starts_grown ? network::grow(generator, seed, realization) : network::GrowingSets();
  std::vector<std::vector<network::Parameters>> away(settings.sets.size());
  for (int set = 0; set < std::ssize(away); ++set) {
    const auto sort_in = [&](const network::Parameters& parameters) {
      const WallFracture fracture{parameters, set};
      problem.prior.cut(fracture, new_cuts_) ? fractures_.push_back(fracture) : away[set].push_back(parameters);
    };
    if (starts_grown) {
      for (const network::Growing& fracture : grown[set]) sort_in(fracture.parameters);
    } else {
      for (const network::Parameters& parameters : generator.draw_set(set, seed, realization)) sort_in(parameters);
    }
  }
  away_ = std::make_shared<const decltype(away)>(std::move(away));
  if (!problem.pattern_walls.empty()) {
    const network::Network start = starts_grown ? to_network(generator, grown) : generator.generate(seed, realization);
    patterns_.emplace(problem.pattern_walls, problem.settings.pattern, settings, start,
                      Random(seed, realization, "pattern targets"));
  }
  rebuild();
}

network::Network GeostatisticalModel::network() const {
  const network::NetworkSettings& settings = problem_->generator.settings();
  std::vector<std::vector<network::Parameters>> sets = *away_;
  for (const WallFracture& fracture : fractures_) sets[fracture.set].push_back(fracture.parameters);
  if (settings.dimension == 3 && network::grows(settings)) return grow_around_walls();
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

network::Network GeostatisticalModel::grow_around_walls() const {
  const network::Generator& generator = problem_->generator;
  network::GrowingSets sets(away_->size());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const network::Parameters& parameters : (*away_)[set]) sets[set].push_back({parameters});
  }
  for (const WallFracture& fracture : fractures_) {
    sets[fracture.set].push_back({fracture.parameters});
    outline(generator.settings().sets[fracture.set], fracture, sets[fracture.set].back().corners);
  }
  std::vector<Cut> cuts;
  const auto is_away = [&](int set, const network::Parameters& p) { return !problem_->prior.cut({p, set}, cuts); };
  return network::to_network(generator, network::grow(generator, std::move(sets), seed_, realization_, is_away));
}

double GeostatisticalModel::objective() const {
  return std::accumulate(values_.begin(), values_.end(), patterns_ ? patterns_->objective() : 0.0);
}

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
  for (int term = 0; term < analysis::Pattern::term_count; ++term) {
    if (!patterns_ || problem_->settings.pattern.weights[term] == 0) continue;
    result.push_back({std::string(analysis::Pattern::names[term]), patterns_->term(term)});
  }
  result.push_back({"fractures_on_walls", static_cast<double>(fractures_.size())});
  return result;
}

std::size_t GeostatisticalModel::size() const {
  // The prior's count gives every step and replica the same work. A few fractures still need many tries.
  return std::max<std::size_t>(100, std::llround(problem_->prior.expected_count()));
}

std::vector<std::string> GeostatisticalModel::move_names() const {
  // Studies from before `abut` have no count of it in their checkpoints.
  return {wall_move_names.begin(), wall_move_names.end() - (has_abut(problem_->settings) ? 0 : 1)};
}

Proposal GeostatisticalModel::propose(Random& random) {
  const std::vector<WallMove>& moves = problem_->settings.moves;
  move_ = moves[random.below(moves.size())];
  Proposal proposal{static_cast<int>(move_)};
  if (!draw_move(random)) return proposal;
  const auto removed = move_ == WallMove::add ? std::nullopt : std::optional(chosen_);
  if (patterns_ && !patterns_->propose(removed, new_cuts_, moved_.set)) {
    patterns_->reject();
    return proposal;
  }

  // The new traces go in first, so that a cell which both cross never flips.
  touched_.clear();
  change(new_cuts_, 1);
  change(old_cuts_, -1);
  scanline_change_ = 0;
  for (auto& [index, value] : touched_) {
    value = total(misfits_[index]);
    scanline_change_ += value - values_[index];
  }
  proposal.change = scanline_change_ + (patterns_ ? patterns_->least_change() : 0);
  proposal.is_bound = patterns_.has_value();
  return proposal;
}

double GeostatisticalModel::exact_change() { return scanline_change_ + (patterns_ ? patterns_->exact_change() : 0); }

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
    const auto perturb = move_ == WallMove::shift ? shift : move_ == WallMove::rotate ? rotate : resize;
    const bool kept = move_ == WallMove::abut ? abut(random)
                      : move_ == WallMove::reshape
                          ? reshape(moved_, prior, random)
                          : perturb(moved_.parameters, prior.set(moved_.set), prior.dimension(), random);
    if (!kept || !prior.cut(moved_, new_cuts_) || !prior.admits(moved_)) return false;
  }
  prior.cut(fractures_[chosen_], old_cuts_);
  return true;
}

bool GeostatisticalModel::abut(Random& random) {
  const WallPrior& prior = problem_->prior;
  if (!patterns_ || !prior.cut(moved_, old_cuts_)) return false;
  const Cut own = old_cuts_[random.below(old_cuts_.size())];
  const network::Section& wall = problem_->settings.walls[own.wall].section;
  analysis::TraceGraph& others = patterns_->graph(own.wall);
  if (random.uniform() < 0.5) return abut_nearby(moved_, own.trace, wall, others, prior, random);

  // The first trace beside a random point, so that long and lonely traces get their share of tips.
  const Box2& box = wall.region.bounds();
  const Vec2 aim{random.uniform(box.min.x, box.max.x), random.uniform(box.min.y, box.max.y)};
  const Vec2 reach = problem_->pattern_walls[own.wall].scales.spacing * normalized(own.trace.b - own.trace.a);
  const std::optional<Vec2> point = others.nearest_crossing({aim - reach, aim + reach}, aim);
  return point && abut_at(*point, moved_, own.trace, wall, others, prior, random);
}

void GeostatisticalModel::change(const std::vector<Cut>& cuts, int sign) {
  for (const auto& [wall, trace] : cuts) {
    if (problem_->directions[wall].empty()) continue;
    const std::size_t index =
        problem_->first_misfit[wall] + analysis::nearest_direction(problem_->directions[wall], trace.b - trace.a);
    if (!misfits_[index].change(trace, sign)) continue;
    if (std::none_of(touched_.begin(), touched_.end(), [&](const auto& entry) { return entry.first == index; })) {
      touched_.emplace_back(index, 0);
    }
  }
}

void GeostatisticalModel::accept() {
  if (patterns_) patterns_->accept();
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
  if (patterns_) patterns_->reject();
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
  if (patterns_) patterns_->clear();
  for (const WallFracture& fracture : fractures_) {
    problem_->prior.cut(fracture, new_cuts_);
    change(new_cuts_, 1);
    if (patterns_) patterns_->append(new_cuts_, fracture.set);
  }
  if (patterns_) patterns_->settle();
  values_.resize(misfits_.size());
  std::transform(misfits_.begin(), misfits_.end(), values_.begin(), total);
}

}  // namespace kluft::anneal
