#include <kluft/core/errors.hpp>

#include "transport/particle.hpp"
#include "transport/sample.hpp"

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
      : problem_(problem),
        settings_(problem.settings),
        tracks_(problem, free_spots(problem, grid)),
        census_(problem),
        sample_(settings_, static_cast<int>(tracks_.gates.size()), problem.seed, problem.realization) {
    if (tracks_.starts.empty()) throw NumericalError("no water enters where particles could start");
    if (!tracks_.spreads.empty() || tracks_.channels_disperse) {
      const double share = 1 / (100 * settings_.time_refinement);
      pace_ = {share * grid.first_arrival, share};
    }
  }

  Response run() {
    Response response = sample_.draw([&](int count) { follow_up_to(count); });
    response.snapshots = census_.take(response.particles);
    return response;
  }

 private:
  void follow_up_to(int count) {
    constexpr std::size_t batch = 1024;
    std::vector<Journey> journeys;
    for (int i = sample_.size(); i < count; ++i) {
      Random random(problem_.seed, problem_.realization, "particles", i);
      const double share = sample_.start_of(i, random.uniform());
      std::vector<double> ages = census_.ages(random.uniform());
      journeys.push_back({share, random, std::move(ages)});
      if (journeys.size() < batch && i + 1 < count) continue;
      follow(problem_.flow.mesh, tracks_, pace_, journeys);
      for (const Journey& journey : journeys) {
        census_.count(journey);
        sample_.add({journey.time, journey.exit});
      }
      journeys.clear();
    }
  }

  const Problem& problem_;
  const Settings& settings_;
  Tracks tracks_;
  Pace pace_;
  Census census_;
  Sample sample_;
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
