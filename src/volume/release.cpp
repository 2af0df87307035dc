#include "volume/release.hpp"

#include "transport/sample.hpp"

namespace kluft::volume {
namespace {

// Starts particles at an origin, in one direction of the flow.
class Launcher {
 public:
  Launcher(const Release& problem, const Paths& paths, const Origin& origin, bool is_off_fractures = false)
      : problem_(problem), paths_(paths) {
    const Flow& flow = problem.flow;
    if (const auto* opening = std::get_if<transport::AtOpening>(&origin)) opening_ = opening->number;
    if (const auto* box = std::get_if<Box3>(&origin)) {
      std::vector<double> capacity;
      for (const transport::Fracture& fracture : problem.pores.fractures) capacity.push_back(fracture.capacity());
      portion_.emplace(flow.mesh, *box, capacity);
    }
    const auto* path = std::get_if<std::vector<Vec3>>(&origin);
    if (path == nullptr) return;
    is_on_path_ = true;
    places_ = places_on(flow.mesh, *path, problem.reach);
    if (is_off_fractures) {
      std::vector<bool> moves(flow.mesh.triangles());
      for (int t = 0; t < flow.mesh.triangles(); ++t) moves[t] = flow.moves(t);
      places_ = {nearest_place(flow.mesh, path->front(), moves)};
    }
    std::erase_if(places_, [&](const Place& place) { return place.triangle < 0 || !flow.moves(place.triangle); });
    for (const Place& place : places_)
      upto_.push_back((upto_.empty() ? 0 : upto_.back()) + norm(flow.flux(place.triangle)));
  }

  Exit launch(double share, Random& random, Trail* trail) const {
    constexpr Exit stays{Exit::stays, infinity};
    if (is_on_path_) {
      if (places_.empty()) return stays;
      const auto chosen = std::lower_bound(upto_.begin(), upto_.end() - 1, share * upto_.back());
      return paths_.from_place(places_[chosen - upto_.begin()], random, trail);
    }
    if (!portion_) return paths_.from_opening(opening_, share, random, trail);
    const double meshed = std::min(portion_->weight() / problem_.capacity, 1.0);
    if (!(share < meshed)) return stays;
    const double first = random.uniform();
    return paths_.from_place(portion_->place(share / meshed, first, random.uniform()), random, trail);
  }

  int opening() const { return opening_; }

 private:
  const Release& problem_;
  const Paths& paths_;
  int opening_ = -1;
  std::optional<Portion> portion_;
  bool is_on_path_ = false;
  std::vector<Place> places_;
  std::vector<double> upto_;  // the flow per width at each place and all before it
};

// Adds up where particles are at the snapshots. Rather than draw whether one is in the matrix then, it counts the
// chance that it is in the fracture.
class PlumeCensus {
 public:
  PlumeCensus(const Release& problem, const transport::Source& source)
      : problem_(problem),
        source_(source),
        times_(problem.settings.snapshots),
        injected_(times_.empty() ? 0 : source.injected(times_.back())),
        mass_(problem.flow.mesh.triangles() * times_.size(), 0.0) {}

  void count(const Trail& trail, double share) {
    const double start = source_.time_of(share * injected_);
    for (std::size_t k = 0; k < times_.size(); ++k) {
      const double age = times_[k] - start;
      const double mass = injected_ * std::exp(-problem_.pores.decay * age);
      Passage before;
      for (std::size_t i = 0; i < trail.size() && before.time < age; before = trail[i++]) {
        const double uptake = (before.uptake + trail[i].uptake) / 2;
        const auto is_past = [&](double time) { return age > time ? std::erfc(uptake / std::sqrt(age - time)) : 0; };
        mass_[trail[i].triangle * times_.size() + k] += mass * (is_past(before.time) - is_past(trail[i].time));
      }
    }
  }

  std::vector<double> concentration(int released) {
    const Mesh& mesh = problem_.flow.mesh;
    for (std::size_t i = 0; i < mass_.size(); ++i) {
      const auto t = static_cast<int>(i / times_.size());
      mass_[i] /= released * mesh.area(t) * problem_.pores.fractures[mesh.fracture[t]].capacity();
    }
    return std::move(mass_);
  }

 private:
  const Release& problem_;
  const transport::Source& source_;
  const std::vector<double>& times_;
  double injected_;
  std::vector<double> mass_;
};

transport::Response follow(const Release& problem, transport::Settings settings, const Launcher& launcher,
                           PlumeCensus* census = nullptr) {
  settings.decay = 0;  // the particles bring their own
  transport::Sample sample(settings, static_cast<int>(problem.flow.openings.size()), problem.seed, problem.realization);
  Trail trail;
  return sample.draw([&](int count) {
    for (int i = sample.size(); i < count; ++i) {
      Random random(problem.seed, problem.realization, "particles", i);
      const double share = sample.start_of(i, random.uniform());
      trail.clear();
      const Exit exit = launcher.launch(share, random, census != nullptr ? &trail : nullptr);
      if (census != nullptr) census->count(trail, random.uniform());
      sample.add({exit.time, exit.opening, exit.surviving});
    }
  });
}

// The water at a place holds what entered with it, so the ages of what came from the source give its concentration.
std::vector<transport::Reading> observe(const Release& problem, int source, double inflow) {
  std::vector<transport::Reading> readings;
  if (problem.observers.empty()) return readings;
  const Paths upstream(problem.flow, problem.pores, true);
  transport::Settings settings = problem.settings;
  settings.snapshots.clear();
  for (const Observer& observer : problem.observers) {
    const Origin place = observer.opening < 0 ? Origin(observer.path) : Origin(transport::AtOpening{observer.opening});
    const transport::Response ages = follow(problem, settings, Launcher(problem, upstream, place));
    transport::Reading& reading = readings.emplace_back();
    if (inflow == 0) continue;
    reading = source < 0 ? transport::Reading{ages.curve, ages.moments.mass} : ages.outlets[source];
    for (double& mass : reading.curve.mass) mass /= inflow;
    reading.total /= inflow;
  }
  return readings;
}

}  // namespace

bool is_carried_in(const Origin& origin, const std::vector<flow::Opening>& openings) {
  const auto* opening = std::get_if<transport::AtOpening>(&origin);
  return opening != nullptr ? openings[opening->number].rate != 0.0
                            : std::holds_alternative<transport::AllInflow>(origin);
}

Plume release(const Release& problem, std::span<const double> times) {
  const Flow& flow = problem.flow;
  const Pores& pores = problem.pores;
  const Paths paths(flow, pores);
  const Launcher launcher(problem, paths, problem.origin, problem.is_off_fractures);
  const double inflow = paths.inflow(launcher.opening());
  const transport::Injection injection{problem.settings.history(inflow, problem.capacity, times.back()),
                                       problem.settings.is_step()};
  PlumeCensus census(problem, injection.history);
  transport::Response response;
  const bool is_dry = flow.discharge == 0 && std::holds_alternative<transport::AllInflow>(problem.origin);
  if (injection.history.mass() > 0 && !is_dry) {
    response = follow(problem, problem.settings, launcher, problem.settings.snapshots.empty() ? nullptr : &census);
  }
  response.outlets.resize(flow.openings.size());
  if (is_carried_in(problem.origin, flow.openings)) response.observers = observe(problem, launcher.opening(), inflow);
  response.samples_observers = true;
  if (pores.decay == 0 && pores.matrix.porosity * pores.matrix.diffusion > 0) {
    response.moments.mean = response.moments.variance = not_a_number;
  } else if (pores.decay == 0 && std::holds_alternative<transport::AllInflow>(problem.origin) && inflow > 0) {
    response.moments.mean = swept_volume(flow, pores, true) / inflow;  // which no sample betters
  }

  Plume plume{.concentration = census.concentration(std::max(response.particles, 1))};
  plume.curve = describe_response(std::move(response), injection, times);
  for (int i = 0; i < std::ssize(flow.openings); ++i) plume.leaving.push_back(paths.discharge(i));
  return plume;
}

std::optional<transport::TimeScales> time_scales(const Release& problem) {
  const Paths paths(problem.flow, problem.pores);
  const Launcher launcher(problem, paths, problem.origin, problem.is_off_fractures);
  const transport::Curve curve = follow(problem, {.particles = 4096}, launcher).curve;
  if (!(curve.mass.back() > 0)) return std::nullopt;
  const double end = curve.time_of(0.999 * curve.mass.back());
  return transport::TimeScales{std::max(curve.time_of(0.001 * curve.mass.back()) / 2, 1e-12 * end), end};
}

double swept_volume(const Flow& flow, const Pores& pores, bool sorbing) {
  double volume = 0;
  for (int t = 0; t < flow.mesh.triangles(); ++t) {
    const transport::Fracture& fracture = pores.fractures[flow.mesh.fracture[t]];
    if (flow.moves(t)) volume += flow.mesh.area(t) * (sorbing ? fracture.capacity() : fracture.water);
  }
  return volume;
}

}  // namespace kluft::volume
