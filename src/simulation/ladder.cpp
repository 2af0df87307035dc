#include "simulation/ladder.hpp"

#include <utility>

#include "core/stopwatch.hpp"
#include "mesh/refine.hpp"
#include "transport/errors.hpp"

namespace kluft::simulation {
namespace {

constexpr double flow_reduction = 1.0 / 3;
constexpr double best_gain = 4;  // of a rung, at second order

// Each rung costs about three times the last. Three are allowed at a tolerance of 0.01, and more at a tighter one.
int most_rungs(double tolerance) {
  return 3 + static_cast<int>(std::max(std::ceil(std::log(0.01 / tolerance) / std::log(3) - 0.01), 0.0));
}

// `gain` is what the last rung divided the gap between rungs by. Below two, the gaps to come sum to more than this one;
// above the best, two curves have met by chance.
double error_over_gap(double gain) {
  if (!std::isfinite(gain)) return 1;
  return gain < 2 ? 1 / std::max(gain - 1, 0.5) : std::clamp(gain / best_gain, 1.0, 2.0);
}

bool is_observed(const transport::Breakthrough& curve) {
  const auto& observers = curve.response.observers;
  return std::any_of(observers.begin(), observers.end(), [](const transport::Reading& seen) { return seen.total > 0; });
}

class Ladder {
 public:
  Ladder(const Stages& stages, mesh::Mesh mesh, double tolerance)
      : stages_(stages), tolerance_(tolerance), centred_(stages.section.boundary.has_two_pressures()) {
    // Between two pressures the discharge's bound is far wider than the curve's error, and scaling the flows mends most
    // of that. So the curve may stop on a coarser mesh than the discharge needs.
    foot_ = stages.adapt(stages.flow(std::move(mesh)), (centred_ ? 20 : 1 / flow_reduction) * tolerance);
  }

  // Gives up as soon as `rungs` more cannot meet the tolerance.
  Climb climb(Scheme scheme, int rungs) {
    transport::Settings settings = stages_.model.transport;
    settings.scheme = scheme;
    settings.time_refinement /= 2;
    const bool disperses = stages_.media.pores.disperses();
    double gap = infinity;  // between the last two rungs, over the tolerance
    Climb last = solve(foot_, settings, {.moments = false, .sensitivity = true});
    const bool has_solute = last.flow.field.discharge > 0 || is_observed(last.transport);
    last.met = !has_solute;
    for (int rung = 1; has_solute; ++rung) {
      settings.time_refinement *= 2;
      flow::Solution finer = refined(last, rung);
      if (rung == 1) find_discharge(finer);
      Climb next = solve(std::move(finer), settings, {.sensitivity = true});
      const auto errors = [&](double factor, double slack = transport::rounding_slack) {
        return estimate_errors(next.transport, last.transport, factor, stages_.times.back(), slack);
      };
      const bool samples = scheme == Scheme::particles;
      // Without dispersion solute can arrive as a jump, whose time is all that can be asked for. Particles keep jumps;
      // finite volumes smear them, and are excused only once refining no longer helps.
      const double lenient = excess_of(next.transport, disperses ? errors(1) : errors(1, tolerance_));
      const double before = std::exchange(gap, samples ? lenient : excess_of(next.transport, errors(1)));
      const double gain = rung == 1 ? best_gain : before / gap;
      next.transport.errors = errors(samples ? 1 : error_over_gap(gain));
      const double excess = samples ? lenient : excess_of(next.transport, next.transport.errors);
      last = std::move(next);
      last.met = excess <= 1 || (!disperses && gain < 2 && lenient <= 1);
      if (rung == rungs || is_top(last, excess, std::pow(std::min(gain, best_gain), rungs - rung), scheme)) break;
    }
    if (is_bettered(last.flow)) last.carrier = std::exchange(last.flow, *best_);
    last.transport_seconds = seconds_;
    return last;
  }

 private:
  // Below this share of the injected mass, what survives decay is held to an absolute error.
  static constexpr double least_surviving = 1e-9;

  // The error over the tolerance.
  double excess_of(const transport::Breakthrough& curve, const transport::Errors& errors) const {
    const double excess = errors.curve / (tolerance_ * std::max(curve.response.moments.mass, least_surviving));
    // A concentration is the slope of such a curve, and has a limit only where something disperses.
    return stages_.media.pores.disperses() ? std::fmax(excess, errors.concentration / (2 * tolerance_)) : excess;
  }

  // `reach` is what the remaining rungs could divide the excess by.
  bool is_top(const Climb& rung, double excess, double reach, Scheme scheme) const {
    const flow::Solution& flow = rung.flow;
    const auto vertices = static_cast<double>(flow.mesh.points.size());
    if (3 * vertices > stages_.section.mesh.max_vertices) return true;
    // A solve that took less than starting the program is bettered even if it meets the tolerance.
    constexpr double cheap = 3e5;  // vertices times solves
    if (scheme == Scheme::reduced && excess > 0.1 && vertices * rung.transport.response.steps < cheap) return false;
    return rung.met || excess > reach;
  }

  void find_discharge(const flow::Solution& from) {
    if (!centred_ || best_ || from.error <= 2 * tolerance_) return;
    best_ = stages_.adapt(from, 2 * tolerance_);
    centre_between_bounds(*best_);
  }

  bool is_bettered(const flow::Solution& flow) const { return best_ && best_->error < flow.error; }

  flow::Solution refined(const Climb& rung, int number) const {
    constexpr double exact = 1e-12;  // rounding is no guide to refinement
    const double reduction = rung.flow.error > exact ? flow_reduction : 2;
    // Refining for the flow splits many of the sensitive triangles too, unless the flow is right already.
    const double sensitive_share = rung.flow.error > tolerance_ / 10 ? 0.5 : 0.9;
    const mesh::Settings& settings = stages_.section.mesh;
    mesh::Mesh finer =
        mesh::refine_adaptively(rung.flow.mesh, rung.flow.conservative.error, reduction, settings.max_vertices,
                                {rung.transport.response.sensitivity, sensitive_share});
    return stages_.flow(stages_.resolve_sites(std::move(finer), settings.size, number));
  }

  Climb solve(flow::Solution flow, const transport::Settings& settings, Stages::Needs needs) {
    if (centred_) centre_between_bounds(flow);
    if (is_bettered(flow)) scale(flow, best_->field.discharge / flow.field.discharge);
    const Stopwatch running;
    transport::Breakthrough result = stages_.transport(flow, settings, needs);
    seconds_ += running.seconds();
    return {.flow = std::move(flow), .transport = std::move(result)};
  }

  const Stages& stages_;
  double tolerance_;
  bool centred_;
  flow::Solution foot_;
  std::optional<flow::Solution> best_;
  double seconds_ = 0;
};

Climb climb_for_curve(const Stages& stages, mesh::Mesh mesh, double tolerance) {
  Ladder ladder(stages, std::move(mesh), tolerance);
  const Scheme scheme = stages.model.transport.scheme;
  if (scheme != Scheme::automatic) return ladder.climb(scheme, most_rungs(tolerance));
  if (stages.media.pores.disperses()) return ladder.climb(Scheme::reduced, most_rungs(tolerance));

  // Advection alone can keep fronts sharper than any mesh, and particles follow those exactly.
  Climb volumes = ladder.climb(Scheme::reduced, most_rungs(tolerance) - 2);
  if (volumes.met) return volumes;
  Climb particles = ladder.climb(Scheme::particles, most_rungs(tolerance));
  if (stages.model.transport.decay == 0) {  // then the mean is storage over discharge, which no sample betters
    const double mean =
        volumes.transport.response.moments.mean * volumes.flow.field.discharge / particles.flow.field.discharge;
    particles.transport.mean_arrival += mean - particles.transport.response.moments.mean;
  }
  return particles;
}

}  // namespace

Climb climb(const Stages& stages, mesh::Mesh mesh, double tolerance) {
  Climb top = climb_for_curve(stages, std::move(mesh), tolerance);
  const bool has_wells = !stages.section.boundary.wells.empty();
  const bool is_short = !stages.section.boundary.has_two_pressures() && top.flow.error > tolerance;
  if (!has_wells && !is_short) return top;
  mesh::Mesh finer = stages.resolve_wells(top.flow.mesh);
  if (finer.points.size() == top.flow.mesh.points.size() && !is_short) return top;
  if (!top.carrier) top.carrier = std::move(top.flow);
  top.flow = stages.flow_to_tolerance(std::move(finer), tolerance);
  return top;
}

}  // namespace kluft::simulation
