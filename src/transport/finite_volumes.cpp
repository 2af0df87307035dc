#include <kluft/core/errors.hpp>

#include "transport/faces.hpp"
#include "transport/response.hpp"
#include "transport/sensitivity.hpp"
#include "transport/snapshots.hpp"
#include "transport/steady.hpp"
#include "transport/stepper.hpp"

namespace kluft::transport {
namespace {

// Convolves the growth of the step response with the source, step by step.
class SnapshotSums {
 public:
  SnapshotSums(const Problem& problem, const Grid& grid)
      : problem_(problem),
        grid_(grid),
        source_(problem.source()),
        sums_(problem.settings.snapshots.size(), std::vector<double>(grid.size(), 0.0)),
        reached_(sums_.empty() ? 0 : grid.size(), 0.0) {}

  void add_step(double from, double to, const std::vector<double>& concentration) {
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const double rate = rate_at_age(source_, problem_.settings.snapshots[k], from, to);
      const double weight = rate / grid_.released * survival(problem_.settings.decay, from, to);
      // The exact step response only ever grows; a limiter's ripples must not turn into negative solute.
      for (std::size_t i = 0; i < reached_.size() && weight > 0; ++i) {
        sums_[k][i] += weight * std::max(concentration[i] - reached_[i], 0.0);
      }
    }
    for (std::size_t i = 0; i < reached_.size(); ++i) reached_[i] = std::max(reached_[i], concentration[i]);
  }

  std::vector<Snapshot> take() const {
    std::vector<Snapshot> snapshots;
    snapshots.reserve(sums_.size());
    for (const std::vector<double>& sum : sums_) snapshots.push_back(on_mesh(problem_.flow.mesh, grid_, sum));
    return snapshots;
  }

 private:
  const Problem& problem_;
  const Grid& grid_;
  Source source_;
  std::vector<std::vector<double>> sums_;
  std::vector<double> reached_;
};

// The outlet's cells lead or lag what leaves in a step by about half of it. Their values make a smooth curve, and the
// outflow one with the right mean but with a spike wherever the step changes. So the curve takes the former, shifted in
// time by a running mean of that lead.
class OutletCurve {
 public:
  explicit OutletCurve(Curve& curve) : curve_(curve) {}

  void add(double end, const Stepper::Step& step) {
    constexpr double memory = 1 - 1.0 / 32;  // per step
    excess_ = memory * excess_ + (step.outflow - (outlet_ + step.outlet) / 2) * step.length;
    rise_ = memory * rise_ + (step.outlet - outlet_);
    outlet_ = step.outlet;
    const double lead = rise_ > 1e-30 ? std::clamp(excess_ / rise_, -2 * step.length, 2 * step.length) : 0;
    curve_.add(std::max(end - lead, curve_.time.back() + step.length / 4), std::max(outlet_, curve_.mass.back()));
  }
  double outlet() const { return outlet_; }

 private:
  Curve& curve_;
  double outlet_ = 0;
  double excess_ = 0;
  double rise_ = 0;
};

// Cells that turn implicit with a new step leave a blip one step wide. This adds a variance of two steps squared.
void smooth(Curve& curve) {
  const std::vector<double>& time = curve.time;
  for (int pass = 0; pass < 4; ++pass) {
    const std::vector<double> mass = curve.mass;
    for (std::size_t i = 1; i + 1 < mass.size(); ++i) {
      curve.mass[i] =
          (mass[i] + std::lerp(mass[i - 1], mass[i + 1], (time[i] - time[i - 1]) / (time[i + 1] - time[i - 1]))) / 2;
    }
  }
}

struct March {
  double time = 0;
  double held = 0;     // the integral of 1 − outflow, s
  Integrals passed{};  // of the impulse response so far, with decay
  std::vector<double> concentration;
  std::vector<Reading> readings;  // by gauge, without decay
};

March march(const Problem& problem, const Grid& grid, Response& response) {
  const Settings& settings = problem.settings;
  const std::vector<Gauge> gauges = grid.gauges();
  const bool reads_cells = !settings.snapshots.empty() || gauges.size() > 1;
  const auto stepper = settings.scheme == Scheme::upwind
                           ? make_upwind(grid, problem.times, settings.time_refinement, problem.ranks, reads_cells)
                           : make_high_resolution(grid, settings.time_refinement, problem.ranks);
  SnapshotSums snapshots(problem, grid);
  March state{.readings = std::vector<Reading>(gauges.size())};
  Curve& curve = state.readings.front().curve;
  OutletCurve recorder(curve);
  response.lowest = response.highest = 0;
  int next_look = 0;
  // By parts, the k-th integral is outflow · w less that of outflow · dw, with w = tᵏ e^(−λt).
  const auto weight = [&](int order, double t) { return std::pow(t, order) * std::exp(-settings.decay * t); };
  while (!stepper->is_current() || (curve.time.back() < problem.times.back() && curve.mass.back() < 1 - 1e-10)) {
    const Stepper::Step step = stepper->advance(state.time, curve.mass.back());
    const auto [length, outflow, outlet] = step;
    if (!std::isfinite(outflow)) throw NumericalError("the transport solution is not finite");
    recorder.add(state.time + length, step);
    for (std::size_t g = 1; g < gauges.size(); ++g) {
      Curve& own = state.readings[g].curve;
      own.add(curve.time.back(), std::max(gauges[g].read(stepper->concentration()), own.mass.back()));
    }
    snapshots.add_step(state.time, state.time + length, stepper->concentration());
    for (int k = 0; k < 3; ++k) state.passed[k] -= outflow * (weight(k, state.time + length) - weight(k, state.time));
    state.held += (1 - outflow) * length;
    state.time += length;
    if (++response.steps >= next_look && stepper->is_current()) {
      next_look = response.steps + 8;
      const auto [lowest, highest] =
          std::minmax_element(stepper->concentration().begin(), stepper->concentration().end());
      response.lowest = std::min(response.lowest, *lowest);
      response.highest = std::max(response.highest, *highest);
    }
  }
  for (Reading& reading : state.readings) {
    if (settings.scheme != Scheme::upwind) smooth(reading.curve);
  }
  state.concentration = stepper->concentration();
  for (int k = 0; k < 3; ++k) state.passed[k] += recorder.outlet() * weight(k, state.time);
  response.snapshots = snapshots.take();
  return state;
}

// At the rates that the early, the middle and the late arrivals answer to.
std::vector<double> sensitivity_of(const Problem& problem, const Grid& grid, const Curve& curve) {
  linalg::ShiftedSolver solver(linear_operator(grid), storage_of(grid), "transport_");
  Sensitivity sensitivity(grid);
  for (const double share : arrival_shares) {
    const double rate = problem.settings.decay + 1 / curve.time_of(share * curve.mass.back());
    if (!std::isfinite(rate)) continue;
    solver.set_shift(rate);
    sensitivity.add(solver, rate);
  }
  return sensitivity.by_triangle(problem.flow.mesh);
}

}  // namespace

Response finite_volume_response(const Problem& problem) {
  const bool upwind = problem.settings.scheme == Scheme::upwind;
  const double decay = problem.settings.decay;
  Grid grid = problem.grid({upwind ? Layout::merged : Layout::separate, !upwind});
  if (grid.cells.empty() || grid.trapped == 1) return reduced_response(problem);
  const bool is_local = problem.sites.has_local_source();
  if (is_local) grid.scale_release(0.5 / highest_steady_concentration(grid, problem.ranks));
  Response response;
  March end = march(problem, grid, response);
  if (is_local) response.lowest = response.highest = not_a_number;

  double stored = 0;
  for (int i = 0; i < grid.size(); ++i) stored += grid.cells[i].storage * end.concentration[i];
  response.mass_balance_error = std::abs(stored / grid.released - end.held) / end.time;

  // Steady solves give the upwind scheme's moments whole. They would lend its smearing to the other, so there they
  // only add the tail.
  const std::vector<Integrals> rest =
      gauged_integrals(grid, upwind ? impulse_mass(grid) : impulse_mass(grid, end.concentration), decay, problem.ranks);
  const auto [mass, first, second] = rest.front();
  const double start = upwind ? 0 : end.time;
  const double left = std::exp(-decay * start);
  const Integrals passed = upwind ? Integrals{} : end.passed;
  response.moments = Moments::from_integrals(passed[0] + left * mass, passed[1] + left * (first + start * mass),
                                             passed[2] + left * (second + 2 * start * first + square(start) * mass));
  for (std::size_t g = 0; g < rest.size(); ++g) {
    Reading& reading = end.readings[g];
    reading.curve = decayed(reading.curve, decay);
    reading.total = g == 0 ? response.moments.mass : (upwind ? 0 : reading.curve.mass.back()) + left * rest[g][0];
  }
  response.take(grid, std::move(end.readings));
  if (problem.needs_sensitivity) response.sensitivity = sensitivity_of(problem, grid, response.curve);
  return response;
}

}  // namespace kluft::transport
