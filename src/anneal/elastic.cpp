#include "anneal/elastic.hpp"

#include <fmt/format.h>

#include <complex>
#include <functional>
#include <numeric>
#include <span>

#include "kluft/core/errors.hpp"

namespace kluft::anneal {
namespace {

enum CrackMove { rotate_crack, resize_crack, shift_crack, move_count };

std::vector<double> lengths_by_cell(const ConstraintGrid& grid, const std::vector<Crack>& cracks) {
  std::vector<double> lengths(grid.cells().size());
  for (const Crack& crack : cracks) lengths[grid.cell_at(crack.centre)] += crack.length;
  return lengths;
}

double mean_free_length(const ElasticProblem& problem, const std::vector<Crack>& cracks) {
  double sum = 0;
  for (std::size_t i = problem.fixed.size(); i < cracks.size(); ++i) sum += cracks[i].length;
  return sum / static_cast<double>(cracks.size() - problem.fixed.size());
}

/// The mean of exp(i · fold · angle). Its size is 1 if `fold` / 2 evenly spread sets hold all the fractures.
std::complex<double> resultant(std::span<const Crack> cracks, int fold) {
  std::complex<double> sum;
  for (const Crack& crack : cracks) sum += std::polar(1.0, fold * crack.angle);
  return sum / static_cast<double>(cracks.size());
}

void measure_sets(std::span<const Crack> cracks, ElasticOutcome& outcome) {
  const double axis = std::arg(resultant(cracks, 4)) / 4;
  std::vector<Crack> flat;
  std::vector<Crack> steep;
  for (const Crack& crack : cracks) (std::cos(2 * (crack.angle - axis)) > 0 ? flat : steep).push_back(crack);
  outcome.flat_set_angle = degrees(std::arg(resultant(flat, 2)) / 2);
  outcome.steep_set_angle = degrees(std::arg(-resultant(steep, 2)) / 2) - 90;
  outcome.flat_set_share = static_cast<double>(flat.size()) / static_cast<double>(cracks.size());
  outcome.parallel_order = std::abs(resultant(cracks, 2));
  outcome.orthogonal_order = std::abs(resultant(cracks, 4));
}

}  // namespace

ElasticProblem::ElasticProblem(ElasticSettings wanted) : settings(std::move(wanted)), grid(settings.field) {
  for (const Well& well : settings.field.wells) fixed.insert(fixed.end(), well.fractures.begin(), well.fractures.end());
  missing_length = lengths_by_cell(grid, fixed);
  for (std::size_t cell = 0; cell < missing_length.size(); ++cell) {
    missing_length[cell] = std::max(0.0, grid.cells()[cell].length() - missing_length[cell]);
  }
  const double missing = std::accumulate(missing_length.begin(), missing_length.end(), 0.0);
  const auto held = static_cast<double>(fixed.size());
  const double free =
      settings.count ? static_cast<double>(*settings.count) - held : std::round(missing / settings.mean_length);
  if (free + held > max_count) {
    throw InputError(fmt::format("this would make {:.3g} fractures, and the limit is {:g}", free + held, max_count));
  }
  if (free < 1 || missing == 0) {
    throw InputError(fmt::format("the count or the densities leave no fracture to anneal besides the wells' {}", held));
  }
  if (missing / free < settings.min_length || missing / free > settings.max_length) {
    throw InputError(
        fmt::format("{} free fractures would need a mean length of {:.4g} m to give the densities, outside "
                    "the limits of {:.4g} to {:.4g} m",
                    free, missing / free, settings.min_length, settings.max_length));
  }

  // Largest remainders.
  std::vector<std::pair<double, std::size_t>> remainders;
  auto left = static_cast<std::size_t>(free);
  for (std::size_t cell = 0; cell < missing_length.size(); ++cell) {
    const double share = free * missing_length[cell] / missing;
    free_counts.push_back(static_cast<std::size_t>(share));
    left -= free_counts.back();
    remainders.emplace_back(std::floor(share) - share, cell);
  }
  std::sort(remainders.begin(), remainders.end());
  for (std::size_t i = 0; i < left; ++i) ++free_counts[remainders[i].second];
}

std::vector<Crack> starting_cracks(const ElasticProblem& problem, std::uint64_t seed, std::uint64_t realization) {
  const ElasticSettings& settings = problem.settings;
  const auto limited = [&](double length) { return std::clamp(length, settings.min_length, settings.max_length); };
  Random random(seed, realization, "network");
  std::vector<Crack> cracks = problem.fixed;
  for (std::size_t cell = 0; cell < problem.free_counts.size(); ++cell) {
    const Box2& box = problem.grid.cells()[cell].box;
    std::vector<Crack> drawn(problem.free_counts[cell]);
    for (Crack& crack : drawn) {
      crack = {{random.uniform(box.min.x, box.max.x), random.uniform(box.min.y, box.max.y)},
               random.uniform(-pi / 2, pi / 2),
               limited(settings.mean_length + settings.length_std * random.normal())};
    }
    // One scaling is enough unless lengths meet their limits.
    for (int pass = 0; pass < 20; ++pass) {
      double sum = 0;
      for (const Crack& crack : drawn) sum += crack.length;
      for (Crack& crack : drawn) crack.length = limited(crack.length * problem.missing_length[cell] / sum);
    }
    cracks.insert(cracks.end(), drawn.begin(), drawn.end());
  }
  return cracks;
}

network::Network to_network(const ElasticProblem& problem, const std::vector<Crack>& cracks) {
  network::Network network{.set_names = {"well", "annealed"}};
  for (const auto& [centre, angle, length] : cracks) {
    const Vec2 half = length / 2 * Vec2{std::cos(angle), std::sin(angle)};
    const int set = network.traces.size() < problem.fixed.size() ? 0 : 1;
    network.traces.push_back({{centre - half, centre + half}, std::ssize(network.traces), set});
  }
  return network;
}

std::vector<std::size_t> overfull_cells(const ElasticProblem& problem) {
  const std::vector<double> held = lengths_by_cell(problem.grid, problem.fixed);
  std::vector<std::size_t> cells;
  for (std::size_t i = 0; i < held.size(); ++i) {
    if (held[i] > problem.grid.cells()[i].length() * (1 + problem.settings.density_tolerance)) cells.push_back(i);
  }
  return cells;
}

ElasticOutcome measure(const ElasticProblem& problem, const std::vector<Crack>& cracks) {
  constexpr double well_filled = 20;  // fractures; one more or less is a large error in a cell with fewer
  const std::vector<ConstraintGrid::Cell>& cells = problem.grid.cells();
  std::vector<double> densities = lengths_by_cell(problem.grid, cracks);
  std::vector<double> counts(cells.size());
  for (const Crack& crack : cracks) counts[problem.grid.cell_at(crack.centre)] += 1;
  double error = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    densities[i] /= cells[i].box.area();
    if (cells[i].length() < well_filled * problem.settings.mean_length) continue;
    error = std::max(error, std::abs(densities[i] / cells[i].density - 1));
  }

  ElasticOutcome outcome{densities, counts, error, mean_free_length(problem, cracks)};
  measure_sets(std::span(cracks).subspan(problem.fixed.size()), outcome);
  return outcome;
}

ElasticModel::ElasticModel(const ElasticProblem& problem, std::vector<Crack> cracks)
    : problem_(&problem),
      cracks_(std::move(cracks)),
      cell_lengths_(lengths_by_cell(problem.grid, cracks_)),
      dislocations_(cracks_.size(), problem.grid.box().size(), problem.settings.min_distance,
                    std::any_of(problem.settings.field.layers.begin(), problem.settings.field.layers.end(),
                                [](const Layer& layer) { return layer.eta < 0; })) {
  for (std::size_t i = 0; i < cracks_.size(); ++i) {
    energy_ += pair_energy(dislocations_, dislocation(cracks_[i]));
    dislocations_.set(i, dislocation(cracks_[i]));
  }
}

std::vector<Term> ElasticModel::terms() const {
  const auto free = std::span(cracks_).subspan(problem_->fixed.size());
  return {{"parallel_order", std::abs(resultant(free, 2))}, {"orthogonal_order", std::abs(resultant(free, 4))}};
}

Dislocation ElasticModel::dislocation(const Crack& crack) const {
  const ConstraintGrid::Cell& cell = problem_->grid.cells()[problem_->grid.cell_at(crack.centre)];
  return {crack.centre, cell.root_scale * crack.length * Vec2{std::cos(crack.angle), std::sin(crack.angle)},
          cell.root_eta};
}

/// A cell that is outside its band may only come nearer.
bool ElasticModel::allows(std::size_t cell, double added_length) const {
  const double least = problem_->grid.cells()[cell].length();
  const double after = cell_lengths_[cell] + added_length;
  return added_length < 0 ? after >= least : after <= least * (1 + problem_->settings.density_tolerance);
}

bool ElasticModel::keeps_constraints(const Crack& from, const Crack& to) const {
  const std::size_t left = problem_->grid.cell_at(from.centre);
  const std::size_t entered = problem_->grid.cell_at(to.centre);
  if (left != entered) return allows(left, -from.length) && allows(entered, to.length);
  if (to.length == from.length) return true;
  const ElasticSettings& settings = problem_->settings;
  return to.length >= settings.min_length && to.length <= settings.max_length && allows(left, to.length - from.length);
}

Proposal ElasticModel::propose(Random& random) {
  const ElasticSettings& settings = problem_->settings;
  const auto step = [&](double largest) { return random.uniform(-largest, largest); };
  const auto move = static_cast<CrackMove>(random.below(move_count));
  chosen_ = problem_->fixed.size() + random.below(size());
  const Crack& crack = cracks_[chosen_];
  moved_ = crack;
  if (move == rotate_crack) moved_.angle = std::remainder(crack.angle + step(settings.rotation_step), pi);
  if (move == resize_crack) moved_.length += step(settings.length_step);
  if (move == shift_crack) {
    moved_.centre = problem_->grid.wrapped(crack.centre + Vec2{step(settings.shift_step), step(settings.shift_step)});
  }
  if (!keeps_constraints(crack, moved_)) return {move};

  dislocations_.set(chosen_, {});
  const double before = pair_energy(dislocations_, dislocation(crack));
  // The energy is proportional to each length.
  change_ = move == resize_crack ? before * (moved_.length / crack.length - 1)
                                 : pair_energy(dislocations_, dislocation(moved_)) - before;
  return {move, change_};
}

void ElasticModel::accept() {
  Crack& crack = cracks_[chosen_];
  cell_lengths_[problem_->grid.cell_at(crack.centre)] -= crack.length;
  cell_lengths_[problem_->grid.cell_at(moved_.centre)] += moved_.length;
  crack = moved_;
  energy_ += change_;
  dislocations_.set(chosen_, dislocation(crack));
}

void ElasticModel::reject() { dislocations_.set(chosen_, dislocation(cracks_[chosen_])); }

Bytes ElasticModel::save() const {
  ByteWriter out;
  out.put(cracks_);
  out.put(cell_lengths_);
  out.put(energy_);
  return out.bytes();
}

void ElasticModel::load(std::string_view state) {
  ByteReader in(state);
  in.get(cracks_);
  in.get(cell_lengths_);
  in.get(energy_);
  for (std::size_t i = 0; i < cracks_.size(); ++i) dislocations_.set(i, dislocation(cracks_[i]));
}

}  // namespace kluft::anneal
