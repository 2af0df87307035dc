#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "transport/particle.hpp"

namespace kluft::transport {
namespace {

// Counts each particle's mass where it is seen, after giving it a release time from the source.
class Census {
 public:
  explicit Census(const Problem& problem)
      : problem_(problem),
        source_(problem.source()),
        snapshots_(problem.settings.snapshots.size(),
                   Snapshot{std::vector<double>(problem.flow.mesh.triangles(), 0.0),
                            std::vector<double>(problem.flow.mesh.lines.size(), 0.0)}) {
    if (!snapshots_.empty()) mass_ = source_.injected(problem.settings.snapshots.back());
  }

  // The ages at which to look for a particle that carries this share of the injection.
  std::vector<double> ages(double share) const {
    std::vector<double> ages;
    const double start = source_.time_of(share * mass_);
    for (const double time : problem_.settings.snapshots) {
      if (time >= start) ages.push_back(time - start);
    }
    return ages;
  }

  void count(const Journey& journey) {
    const mesh::Mesh& mesh = problem_.flow.mesh;
    const std::vector<Sighting>& sightings = journey.sightings;
    for (std::size_t k = 0; k < sightings.size(); ++k) {
      Snapshot& snapshot = snapshots_[snapshots_.size() - journey.ages.size() + k];
      const double mass = mass_ / problem_.settings.particles * std::exp(-problem_.settings.decay * journey.ages[k]);
      const int i = sightings[k].index;
      if (sightings[k].in_fracture) {
        snapshot.fracture[i] +=
            mass / (problem_.medium.fractures[mesh.lines[i].trace].capacity() * mesh.segment(mesh.lines[i]).length());
      } else {
        snapshot.matrix[i] += mass / (problem_.medium.matrix[mesh.zone[i]].capacity() * mesh.area(i));
      }
    }
  }

  std::vector<Snapshot> take() { return std::move(snapshots_); }

 private:
  const Problem& problem_;
  Source source_;
  std::vector<Snapshot> snapshots_;
  double mass_ = 0;
};

// Through about 2,000 of the sorted times, and all of the first and last few, where they lie far apart.
Curve cumulative(const std::vector<double>& times, int released) {
  Curve curve;
  const std::size_t stride = times.size() / 2000 + 1;
  curve.add(times.front() * (1 - 1e-9), 0);
  for (std::size_t i = 0; i < times.size(); i += std::min({stride, i / 8 + 1, (times.size() - i) / 8 + 1})) {
    curve.add(times[i], (static_cast<double>(i) + 0.5) / released);
  }
  curve.add(times.back() * (1 + 1e-9), static_cast<double>(times.size()) / released);
  return curve;
}

}  // namespace

Response particle_response(const Problem& problem) {
  const Settings& settings = problem.settings;
  const Tracks tracks(problem);
  if (tracks.inlets.empty()) throw NumericalError("no water enters where particles could start");
  Pace pace;
  if (!tracks.spreads.empty() || tracks.channels_disperse) {
    const double first_arrival =
        build_grid(problem.flow, problem.rock, problem.boundary, problem.medium, Layout::separate).first_arrival;
    pace = {first_arrival / (100 * settings.time_refinement), 1 / (100 * settings.time_refinement)};
  }

  Census census(problem);
  std::vector<double> times;
  std::vector<Journey> journeys;
  for (int i = 0; i < settings.particles; ++i) {
    Random random(problem.seed, problem.realization, "particles", i);
    const double share = (i + random.uniform()) / settings.particles;  // stratified along the inflow
    std::vector<double> ages = census.ages(random.uniform());
    journeys.push_back({share, random, std::move(ages)});
    constexpr std::size_t batch = 1024;
    if (journeys.size() < batch && i + 1 < settings.particles) continue;
    follow(problem.flow.mesh, tracks, pace, journeys);
    for (const Journey& journey : journeys) {
      census.count(journey);
      if (!std::isnan(journey.time)) times.push_back(journey.time);
    }
    journeys.clear();
  }

  Response response{.mass_balance_error = 1 - static_cast<double>(times.size()) / settings.particles,
                    .snapshots = census.take()};
  if (response.mass_balance_error > 0.01) {
    throw NumericalError(fmt::format("{:.1f} % of the particles got stuck", 100 * response.mass_balance_error));
  }
  std::sort(times.begin(), times.end());
  response.curve = cumulative(times, settings.particles);
  std::array<double, 3> sums{};
  for (const double time : times) {
    const double mass = std::exp(-settings.decay * time) / settings.particles;
    sums = {sums[0] + mass, sums[1] + mass * time, sums[2] + mass * square(time)};
  }
  response.moments = Moments::from_integrals(sums[0], sums[1], sums[2]);
  return response;
}

}  // namespace kluft::transport
