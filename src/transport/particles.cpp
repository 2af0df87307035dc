#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "statistics/sample.hpp"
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
      const double mass = mass_ * std::exp(-problem_.settings.decay * journey.ages[k]);
      const int i = sightings[k].index;
      if (sightings[k].in_fracture) {
        snapshot.fracture[i] +=
            mass / (problem_.medium.fractures[mesh.lines[i].trace].capacity() * mesh.segment(mesh.lines[i]).length());
      } else {
        snapshot.matrix[i] += mass / (problem_.medium.matrix[mesh.zone[i]].capacity() * mesh.area(i));
      }
    }
  }

  std::vector<Snapshot> take(int released) {
    for (Snapshot& snapshot : snapshots_) {
      for (double& value : snapshot.matrix) value /= released;
      for (double& value : snapshot.fracture) value /= released;
    }
    return std::move(snapshots_);
  }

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

// Particle i belongs to group i mod 16. The groups' curves scatter as independent estimates do, whatever evenly spread
// starts have gained.
constexpr int groups = 16;

// The largest error of the cumulative curve at 95 % confidence, as a share of the injected mass. For independent
// particles that is 2.7 times the largest standard error (Kolmogorov 1933).
double sampling_error(const std::vector<double>& arrivals, double decay) {
  constexpr int points = 20;
  std::vector<std::pair<double, int>> sorted;
  double total = 0;
  for (int i = 0; i < std::ssize(arrivals); ++i) {
    if (std::isnan(arrivals[i])) continue;
    sorted.emplace_back(arrivals[i], i % groups);
    total += std::exp(-decay * arrivals[i]);
  }
  std::sort(sorted.begin(), sorted.end());
  std::array<double, groups> arrived{};
  double so_far = 0;
  double largest = 0;
  for (std::size_t i = 0, point = 1; i < sorted.size(); ++i) {
    const double mass = std::exp(-decay * sorted[i].first);
    arrived[sorted[i].second] += mass;
    so_far += mass;
    // The order of particles that arrive together is that of rounding, and means nothing.
    const bool tied = i + 1 < sorted.size() && sorted[i + 1].first < (1 + 1e-9) * sorted[i].first;
    if (tied || so_far < (1 - 1e-9) * total * static_cast<double>(point) / points) continue;
    largest = std::max(largest, statistics::moments_of(arrived).standard_error());
    point = static_cast<std::size_t>(points * so_far / total + 1e-6) + 1;
  }
  return (2.7 * largest * groups + total / static_cast<double>(arrivals.size())) / static_cast<double>(arrivals.size());
}

// Those of a local source from which solute can leave.
std::vector<mesh::Spot> free_spots(const Problem& problem, const Grid& grid) {
  std::vector<mesh::Spot> spots = source_spots(problem.sites, problem.flow, problem.medium);
  std::erase_if(spots, [&](const mesh::Spot& spot) {
    const auto nearest = std::max_element(spot.shares.begin(), spot.shares.end()) - spot.shares.begin();
    const mesh::Volumes& volumes = grid.volumes;
    return (spot.in_fracture ? volumes.of_line[spot.index][nearest] : volumes.of_corner[3 * spot.index + nearest]) < 0;
  });
  return spots;
}

class Release {
 public:
  // The grid is needed only for a local source, and for dispersion.
  Release(const Problem& problem, const Grid& grid)
      : problem_(problem), settings_(problem.settings), tracks_(problem, free_spots(problem, grid)), census_(problem) {
    if (tracks_.starts.empty()) throw NumericalError("no water enters where particles could start");
    if (!tracks_.spreads.empty() || tracks_.channels_disperse) {
      const double share = 1 / (100 * settings_.time_refinement);
      pace_ = {share * grid.first_arrival, share};
    }
    Random random(problem.seed, problem.realization, "particle starts");
    for (double& shift : shifts_) shift = random.uniform();
  }

  Response run() {
    const double goal = settings_.sampling_goal;
    constexpr int fewest = 2048;
    const int most = goal > 0 ? static_cast<int>(std::min(20 / square(goal), 1e8)) : 0;  // for all but a strong decay
    follow_up_to(goal > 0 && settings_.snapshots.empty() ? fewest : settings_.particles);
    Response response = gather();
    while (response.own_error > goal * response.moments.mass && response.particles < most) {
      const double growth = std::clamp(square(response.own_error / (goal * response.moments.mass)), 1.25, 4.0);
      follow_up_to(groups * static_cast<int>(growth * response.particles / groups));
      response = gather();
    }
    response.snapshots = census_.take(response.particles);
    return response;
  }

 private:
  // Starts are spread evenly along the inflow: in strata if their number is known, else by the golden ratio.
  double start_of(int particle, double jitter) const {
    if (settings_.sampling_goal == 0) return (particle + jitter) / settings_.particles;
    const int place = particle / groups;
    return std::fmod(shifts_[particle % groups] + place * (std::numbers::phi - 1), 1.0);
  }

  void follow_up_to(int count) {
    constexpr std::size_t batch = 1024;
    std::vector<Journey> journeys;
    for (int i = static_cast<int>(arrivals_.size()); i < count; ++i) {
      Random random(problem_.seed, problem_.realization, "particles", i);
      const double share = start_of(i, random.uniform());
      std::vector<double> ages = census_.ages(random.uniform());
      journeys.push_back({share, random, std::move(ages)});
      if (journeys.size() < batch && i + 1 < count) continue;
      follow(problem_.flow.mesh, tracks_, pace_, journeys);
      for (const Journey& journey : journeys) {
        census_.count(journey);
        arrivals_.push_back(journey.time);
        exits_.push_back(journey.exit);
      }
      journeys.clear();
    }
  }

  Response gather() const {
    const auto released = static_cast<int>(arrivals_.size());
    std::vector<double> times = arrivals_;
    std::erase_if(times, [](double time) { return std::isnan(time); });
    Response response{.mass_balance_error = 1 - static_cast<double>(times.size()) / released, .particles = released};
    if (response.mass_balance_error > 0.01) {
      throw NumericalError(fmt::format("{:.1f} % of the particles got stuck", 100 * response.mass_balance_error));
    }
    std::sort(times.begin(), times.end());
    response.curve = decayed(cumulative(times, released), settings_.decay);
    std::array<double, 3> sums{};
    for (const double time : times) {
      const double mass = std::exp(-settings_.decay * time) / released;
      sums = {sums[0] + mass, sums[1] + mass * time, sums[2] + mass * square(time)};
    }
    response.moments = Moments::from_integrals(sums[0], sums[1], sums[2]);
    response.own_error = sampling_error(arrivals_, settings_.decay);
    for (int opening = 0; opening < std::ssize(tracks_.gates); ++opening) add_outlet(opening, times.size(), response);
    return response;
  }

  void add_outlet(int opening, std::size_t all_arrived, Response& response) const {
    Reading& reading = response.outlets.emplace_back();
    std::vector<double> own = arrivals_;
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = exits_[i] == opening ? own[i] : not_a_number;
    std::vector<double> times = own;
    std::erase_if(times, [](double time) { return std::isnan(time); });
    if (times.size() == all_arrived) reading = {response.curve, response.moments.mass};
    if (times.empty() || times.size() == all_arrived) return;
    std::sort(times.begin(), times.end());
    reading.curve = decayed(cumulative(times, response.particles), settings_.decay);
    for (const double time : times) reading.total += std::exp(-settings_.decay * time) / response.particles;
    response.own_error = std::max(response.own_error, sampling_error(own, settings_.decay));
  }

  const Problem& problem_;
  const Settings& settings_;
  Tracks tracks_;
  Pace pace_;
  Census census_;
  std::array<double, groups> shifts_{};
  std::vector<double> arrivals_;  // s, by particle; NaN if it got stuck
  std::vector<int> exits_;
};

}  // namespace

Response particle_response(const Problem& problem) {
  const bool needs_grid = problem.medium.disperses() || !std::holds_alternative<AllInflow>(problem.sites.source);
  const Grid grid = needs_grid ? problem.grid({}) : Grid();
  if (needs_grid && (grid.cells.empty() || grid.trapped == 1)) return reduced_response(problem);
  Response response = Release(problem, grid).run();
  response.trapped = grid.trapped;
  if (problem.sites.observers.empty()) return response;
  // Too few particles pass a point to count.
  Response volumes = reduced_response(problem);
  response.observers = std::move(volumes.observers);
  response.sensitivity = std::move(volumes.sensitivity);
  return response;
}

}  // namespace kluft::transport
