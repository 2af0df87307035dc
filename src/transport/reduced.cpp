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

// Under a unit concentration in the inflow, the cells tend to a steady state. What they still lack of it decays from
// that state with no source, and its outflow is the share of an impulse that has yet to arrive.
class Reduced {
 public:
  Reduced(const Problem& problem, const Grid& grid)
      : problem_(problem),
        grid_(grid),
        decay_(problem.settings.decay),
        source_(problem.source()),
        storage_(storage_of(grid)),
        solver_(linear_operator(grid), storage_, "transport_"),
        sensitivity_(grid),
        snapshots_(problem.settings.snapshots.size(), std::vector<double>(grid.size(), 0.0)) {
    Krylov::Gauge& outflow = gauges_.emplace_back();
    for (int i = 0; i < grid.size(); ++i) {
      if (grid.cells[i].outflow == 0) continue;
      outflow.cells.push_back(i);
      outflow.weights.push_back(grid.cells[i].outflow / grid.discharge);
    }
  }

  Response run() {
    steady_.assign(grid_.size(), 1.0);
    if (decay_ > 0 || problem_.needs_moments) solve_steady();
    response_.moments.mass = gauges_.front().read(steady_);
    response_.lowest = response_.highest = 0;
    if (response_.moments.mass > 0) follow();
    response_.sensitivity = sensitivity_.by_triangle(problem_.flow.mesh);
    for (std::vector<double>& snapshot : snapshots_) {
      remove_undershoots(snapshot);
      response_.snapshots.push_back(on_mesh(problem_.flow.mesh, grid_, snapshot));
    }
    return std::move(response_);
  }

 private:
  // With m₀ the steady state, the k-th moment is the outflow of mₖ = k (A + λV)⁻¹ V mₖ₋₁.
  void solve_steady() {
    solver_.set_shift(decay_);
    std::vector<double> right(grid_.size());
    std::vector<double> moment(grid_.size());
    for (int i = 0; i < grid_.size(); ++i) right[i] = grid_.cells[i].inflow;
    solver_.solve(right, moment);
    // All that enters leaves or decays.
    const double held = std::inner_product(storage_.begin(), storage_.end(), moment.begin(), 0.0) / grid_.discharge;
    response_.mass_balance_error = std::abs(gauges_.front().read(moment) + decay_ * held - 1);
    if (decay_ > 0) {
      steady_ = moment;
      if (problem_.needs_sensitivity) sensitivity_.add(solver_, decay_);
    }
    moment = steady_;  // without decay it is one everywhere, also where the flow is too faint to show it
    std::array<double, 3> integrals{gauges_.front().read(steady_)};
    for (int order = 1; order < 3; ++order) {
      for (int i = 0; i < grid_.size(); ++i) right[i] = order * storage_[i] * moment[i];
      solver_.solve(right, moment);
      integrals[order] = gauges_.front().read(moment);
    }
    response_.moments = Moments::from_integrals(integrals[0], integrals[1], integrals[2]);
  }

  void follow() {
    Krylov krylov(solver_, storage_, gauges_);
    std::vector<double> lack = steady_;
    double time = 0;
    double growth = span_growth;
    double length = first_span * grid_.onset;
    for (int spans = 0; time < problem_.times.back() && !has_faded(lack, time); ++spans) {
      if (spans == most_spans) throw NumericalError("the reduced transport model does not get through the curve");
      const Krylov::Span span = plan_span(time, length, gauges_.front().read(lack));
      krylov.follow(lack, span);
      const double covered = misses_the_start(krylov, span) ? 0 : krylov.times().back();
      if (covered > 0) record(krylov, span, time, lack);
      time += covered;
      // While a sharp front crosses the rock, spans cannot grow with the time.
      growth = covered < length ? 1 : std::min(2 * growth, span_growth + 1);
      length = covered < length ? std::max(2 * covered, length / 8) : std::min(span_growth * time, growth * covered);
    }
    if (time < problem_.times.back()) response_.curve.add(2 * time, response_.moments.mass);
    response_.steps = krylov.solves();
    response_.own_error = make_rising(response_.curve, response_.moments.mass);
  }

  Krylov::Span plan_span(double time, double length, double to_come) {
    if (std::abs(std::log(shift_ * length / shift_times_span)) > 1) {
      shift_ = shift_times_span / length;
      solver_.set_shift(decay_ + shift_);
      if (problem_.needs_sensitivity) sensitivity_.add(solver_, decay_ + shift_);
    }
    // The last per cent of the mass needs fewer digits, and the last millionth none.
    const double total = response_.moments.mass;
    const double looser = std::clamp(0.01 * total / std::abs(to_come), 1.0, 10.0);
    const double tolerance = usual_tolerance * looser / std::sqrt(problem_.settings.time_refinement);
    const double floor = std::max(0.03 * std::abs(to_come), 1e-5 * total);
    // The jump at the inlet makes the first moments the hardest, and nothing has arrived by then.
    const double unchecked = time > 0 ? 0 : length / 24;
    const double first_step = std::min(time > 0 ? time : length / 4, length) / readings_per_doubling;
    return {shift_, length, first_step, readings_per_doubling, tolerance, floor, unchecked};
  }

  static std::size_t first_checked(const Krylov& krylov, const Krylov::Span& span) {
    return std::lower_bound(krylov.times().begin() + 1, krylov.times().end(), span.unchecked) - krylov.times().begin();
  }

  // Dispersion can bring solute long before the onset, which is that of advection.
  bool misses_the_start(const Krylov& krylov, const Krylov::Span& span) const {
    if (span.unchecked == 0 || krylov.times().size() < 2) return false;
    return krylov.reading(0, first_checked(krylov, span)) < (1 - span.tolerance / 20) * response_.moments.mass;
  }

  bool has_faded(std::span<const double> lack, double time) const {
    constexpr double last_share = 1e-6;
    const std::vector<double>& snapshots = problem_.settings.snapshots;
    return std::abs(gauges_.front().read(lack)) < last_share * response_.moments.mass &&
           (snapshots.empty() || time > snapshots.back());
  }

  // Also moves `lack` to the span's end.
  void record(const Krylov& krylov, const Krylov::Span& span, double start, std::vector<double>& lack) {
    const std::vector<double>& times = krylov.times();
    for (std::size_t i = first_checked(krylov, span); i < times.size(); ++i) {
      response_.curve.add(start + times[i], response_.moments.mass - krylov.reading(0, i));
    }
    std::vector<double> weights(times.size());
    for (std::size_t k = 0; k < snapshots_.size(); ++k) {
      std::fill(weights.begin(), weights.end(), 0.0);
      for (std::size_t i = 1; i < times.size(); ++i) {
        const double rate =
            rate_at_age(source_, problem_.settings.snapshots[k], start + times[i - 1], start + times[i]);
        weights[i - 1] += rate / grid_.discharge;
        weights[i] -= rate / grid_.discharge;
      }
      if (std::any_of(weights.begin(), weights.end(), [](double weight) { return weight != 0; }))
        krylov.add_states(weights, snapshots_[k]);
    }
    std::fill(weights.begin(), weights.end(), 0.0);
    weights.back() = 1;
    std::fill(lack.begin(), lack.end(), 0.0);
    krylov.add_states(weights, lack);
    for (int i = 0; i < grid_.size(); ++i) {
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
  double shift_ = 0;
  Source source_;
  std::vector<double> storage_;
  linalg::ShiftedSolver solver_;
  Sensitivity sensitivity_;
  std::vector<Krylov::Gauge> gauges_;
  std::vector<double> steady_;
  std::vector<std::vector<double>> snapshots_;
  Response response_;
};

}  // namespace

Response reduced_response(const Problem& problem) {
  const Grid grid = problem.grid({.layered = true, .downstream = false});
  return Reduced(problem, grid).run();
}

}  // namespace kluft::transport
