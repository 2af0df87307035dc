#include "kluft/core/errors.hpp"
#include "transport/faces.hpp"
#include "transport/krylov.hpp"
#include "transport/response.hpp"
#include "transport/sensitivity.hpp"
#include "transport/snapshots.hpp"

namespace kluft::transport {
namespace {

// A span this many times as long as the time before it balances the cost of factorising against that of more powers.
constexpr double span_growth = 9;
constexpr double first_span = 3;  // onsets
// Powers converge about as fast within a factor of e from this, so a factorisation serves that long.
constexpr double shift_times_span = 10;
constexpr double usual_tolerance = 1e-3;
constexpr int readings_per_doubling = 128;
constexpr int most_spans = 400;

// Under a steady release, the cells tend to a steady state. What they still lack of it decays from that state with no
// source, and its outflow is the share of an impulse that has yet to arrive.
//
// Where nothing leaves there is no steady state. The one with an extra loss σ serves instead, and σ times the integral
// of the lack is added back.
class Reduced {
 public:
  Reduced(const Problem& problem, const Grid& grid)
      : problem_(problem),
        grid_(grid),
        decay_(problem.settings.decay),
        extra_loss_(grid.trapped == 1 ? 1 / problem.times.back() : 0),
        source_(problem.source()),
        storage_(storage_of(grid)),
        solver_(linear_operator(grid), storage_, "transport_"),
        sensitivity_(grid),
        gauges_(grid.gauges()),
        readings_(gauges_.size()),
        added_back_(gauges_.size(), 0.0),
        snapshots_(problem.settings.snapshots.size(), std::vector<double>(grid.size(), 0.0)) {}

  Response run() {
    steady_.assign(grid_.size(), 1.0);
    const bool is_uniform = decay_ == 0 && std::holds_alternative<AllInflow>(problem_.sites.source);
    if (!is_uniform || problem_.needs_moments) solve_steady(is_uniform);
    for (std::size_t g = 0; g < gauges_.size(); ++g) readings_[g].total = gauges_[g].read(steady_);
    response_.moments.mass = readings_.front().total;
    find_scales();
    if (!problem_.sites.has_local_source()) response_.lowest = response_.highest = 0;
    if (problem_.needs_sensitivity && decay_ > 0) sensitivity_.add(solver_, decay_ + extra_loss_);
    if (*std::max_element(scales_.begin(), scales_.end()) > 0 || !snapshots_.empty()) follow();
    response_.take(grid_, std::move(readings_));
    response_.sensitivity = sensitivity_.by_triangle(problem_.flow.mesh);
    for (std::vector<double>& snapshot : snapshots_) {
      remove_undershoots(snapshot);
      response_.snapshots.push_back(on_mesh(problem_.flow.mesh, grid_, snapshot));
    }
    return std::move(response_);
  }

 private:
  std::size_t first_observer() const { return gauges_.size() - grid_.observers.size(); }

  // With m₀ the steady state, the k-th moment is the outflow of mₖ = k (A + λV)⁻¹ V mₖ₋₁.
  void solve_steady(bool is_uniform) {
    const double loss = decay_ + extra_loss_;
    solver_.set_shift(loss);
    std::vector<double> right(grid_.size());
    std::vector<double> moment(grid_.size());
    for (int i = 0; i < grid_.size(); ++i) right[i] = grid_.cells[i].release;
    solver_.solve(right, moment);
    // All that enters leaves or decays.
    const double held = std::inner_product(storage_.begin(), storage_.end(), moment.begin(), 0.0) / grid_.released;
    response_.mass_balance_error = std::abs(grid_.outflow.read(moment) + loss * held - 1);
    // A uniform state is one everywhere, also where the flow is too faint to show it.
    if (!is_uniform) steady_ = moment;
    moment = steady_;
    std::array<double, 3> integrals{grid_.outflow.read(steady_)};
    for (int order = 1; order < 3; ++order) {
      for (int i = 0; i < grid_.size(); ++i) right[i] = order * storage_[i] * moment[i];
      solver_.solve(right, moment);
      integrals[order] = grid_.outflow.read(moment);
    }
    response_.moments = Moments::from_integrals(integrals[0], integrals[1], integrals[2]);
  }

  // What each gauge's errors are measured against. One that the solute nearly misses borrows from the others.
  void find_scales() {
    constexpr double faint = 0.01;
    double water = 0;
    for (const Cell& cell : grid_.cells) water += cell.outflow;
    double concentration = water > 0 ? response_.moments.mass / water : 0;
    for (std::size_t g = first_observer(); g < gauges_.size() && water == 0; ++g)
      concentration = std::max(concentration, readings_[g].total);
    for (std::size_t g = 0; g < gauges_.size(); ++g) {
      const double usual = g < first_observer() ? response_.moments.mass : concentration;
      scales_.push_back(std::max(readings_[g].total, faint * usual));
      // Outlets get alternating signs, since solute that passes from one to another leaves their sum alone.
      const double mass = water > 0 ? response_.moments.mass : 1;
      if (g >= first_observer()) {
        sensitivity_.watch(gauges_[g], 2 * mass, scales_.back());
      } else if (g > 0) {
        sensitivity_.watch(gauges_[g], g % 2 == 0 ? 0.5 : -0.5, 1);
      }
    }
  }

  // The largest share of any gauge's total that has yet to come.
  double to_come(std::span<const double> lack) const {
    double largest = 0;
    for (std::size_t g = 0; g < gauges_.size(); ++g) {
      if (scales_[g] > 0) largest = std::max(largest, std::abs(gauges_[g].read(lack)) / scales_[g]);
    }
    return largest;
  }

  void follow() {
    Krylov krylov(solver_, storage_, gauges_);
    std::vector<double> lack = steady_;
    double time = 0;
    double growth = span_growth;
    double length = grid_.onset > 0 ? first_span * grid_.onset : problem_.times.back();
    for (int spans = 0; time < problem_.times.back() && !has_faded(lack, time); ++spans) {
      if (spans == most_spans) throw NumericalError("the reduced transport model does not get through the curve");
      const Krylov::Span span = plan_span(time, length, to_come(lack));
      krylov.follow(lack, span);
      const double covered = misses_the_start(krylov, span) ? 0 : krylov.times().back();
      if (covered > 0) record(krylov, span, time, lack);
      time += covered;
      // While a sharp front crosses the rock, spans cannot grow with the time.
      growth = covered < length ? 1 : std::min(2 * growth, span_growth + 1);
      length = covered < length ? std::max(2 * covered, length / 8) : std::min(span_growth * time, growth * covered);
    }
    response_.steps = krylov.solves();
    for (std::size_t g = 0; g < gauges_.size(); ++g) {
      auto& [curve, total] = readings_[g];
      total = std::max(extra_loss_ > 0 ? curve.mass.back() : total, 0.0);
      if (time < problem_.times.back()) curve.add(2 * time, total);
      const double change = make_rising(curve, total);
      if (g < first_observer()) response_.own_error = std::max(response_.own_error, change);
    }
  }

  Krylov::Span plan_span(double time, double length, double share_to_come) {
    if (std::abs(std::log(shift_ * length / shift_times_span)) > 1) {
      shift_ = shift_times_span / length;
      solver_.set_shift(decay_ + shift_);
      if (problem_.needs_sensitivity) sensitivity_.add(solver_, decay_ + shift_);
    }
    // The last per cent of the mass needs fewer digits, and the last millionth none.
    const double looser = std::clamp(0.01 / share_to_come, 1.0, 10.0);
    const double tolerance = usual_tolerance * looser / std::sqrt(problem_.settings.time_refinement);
    std::vector<double> floors = scales_;
    for (double& floor : floors) floor *= std::max(0.03 * share_to_come, 1e-5);
    // The jump at the inlet makes the first moments the hardest, and nothing has arrived by then.
    const double unchecked = time > 0 ? 0 : length / 24;
    const double first_step = std::min(time > 0 ? time : length / 4, length) / readings_per_doubling;
    return {shift_, length, first_step, readings_per_doubling, tolerance, floors, unchecked};
  }

  static std::size_t first_checked(const Krylov& krylov, const Krylov::Span& span) {
    return std::lower_bound(krylov.times().begin() + 1, krylov.times().end(), span.unchecked) - krylov.times().begin();
  }

  // Dispersion can bring solute long before the onset, which is that of advection.
  bool misses_the_start(const Krylov& krylov, const Krylov::Span& span) const {
    if (span.unchecked == 0 || krylov.times().size() < 2) return false;
    for (std::size_t g = 0; g < gauges_.size(); ++g) {
      const double arrived = readings_[g].total - krylov.reading(g, first_checked(krylov, span));
      if (arrived > span.tolerance / 20 * scales_[g]) return true;
    }
    return false;
  }

  bool has_faded(std::span<const double> lack, double time) const {
    constexpr double last_share = 1e-6;
    const std::vector<double>& snapshots = problem_.settings.snapshots;
    return to_come(lack) < last_share && (snapshots.empty() || time > snapshots.back());
  }

  // Also moves `lack` to the span's end.
  void record(const Krylov& krylov, const Krylov::Span& span, double start, std::vector<double>& lack) {
    const std::vector<double>& times = krylov.times();
    const auto half_loss = [&](std::size_t i) { return extra_loss_ * (times[i] - times[i - 1]) / 2; };
    for (std::size_t g = 0; g < gauges_.size(); ++g) {
      for (std::size_t i = 1, first = first_checked(krylov, span); i < times.size(); ++i) {
        added_back_[g] += half_loss(i) * (krylov.reading(g, i - 1) + krylov.reading(g, i));
        if (i >= first)
          readings_[g].curve.add(start + times[i], readings_[g].total - krylov.reading(g, i) + added_back_[g]);
      }
    }
    std::vector<double> weights(times.size());
    for (std::size_t k = 0; k < snapshots_.size(); ++k) {
      std::fill(weights.begin(), weights.end(), 0.0);
      for (std::size_t i = 1; i < times.size(); ++i) {
        const double rate =
            rate_at_age(source_, problem_.settings.snapshots[k], start + times[i - 1], start + times[i]);
        weights[i - 1] += (1 + half_loss(i)) * rate / grid_.released;
        weights[i] -= (1 - half_loss(i)) * rate / grid_.released;
      }
      if (std::any_of(weights.begin(), weights.end(), [](double weight) { return weight != 0; }))
        krylov.add_states(weights, snapshots_[k]);
    }
    std::fill(weights.begin(), weights.end(), 0.0);
    weights.back() = 1;
    std::fill(lack.begin(), lack.end(), 0.0);
    krylov.add_states(weights, lack);
    for (int i = 0; i < grid_.size() && !problem_.sites.has_local_source(); ++i) {
      response_.lowest = std::min(response_.lowest, steady_[i] - lack[i]);
      response_.highest = std::max(response_.highest, steady_[i] - lack[i]);
    }
  }

  // A linear scheme ripples beside a sharp front. The mass in the rock stays as it is.
  void remove_undershoots(std::vector<double>& concentration) const {
    const auto mass = [&] { return std::inner_product(storage_.begin(), storage_.end(), concentration.begin(), 0.0); };
    const double before = mass();
    for (double& value : concentration) value = std::max(value, 0.0);
    const double factor = before > 0 ? before / mass() : 0;
    for (double& value : concentration) value *= factor;
  }

  const Problem& problem_;
  const Grid& grid_;
  double decay_;
  double extra_loss_;  // 1/s
  double shift_ = 0;
  Source source_;
  std::vector<double> storage_;
  linalg::ShiftedSolver solver_;
  Sensitivity sensitivity_;
  std::vector<Gauge> gauges_;
  std::vector<Reading> readings_;  // by gauge, as the next two are
  std::vector<double> scales_;
  std::vector<double> added_back_;
  std::vector<double> steady_;
  std::vector<std::vector<double>> snapshots_;
  Response response_;
};

}  // namespace

Response reduced_response(const Problem& problem) {
  const Grid grid = problem.grid({.layered = true, .downstream = false});
  return grid.cells.empty() ? Response() : Reduced(problem, grid).run();
}

}  // namespace kluft::transport
