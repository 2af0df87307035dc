#include "transport/particle.hpp"

namespace kluft::transport {
namespace {

using mesh::triangle_of;

class Particle {
 public:
  Particle(const mesh::Mesh& mesh, const Tracks& tracks, Pace pace, Journey& journey)
      : mesh_(mesh),
        tracks_(tracks),
        pace_(pace),
        journey_(journey),
        random_(journey.random),
        ages_(journey.ages),
        step_(pace.first) {
    moves_left_ += 20L * mesh.triangles();
    // A random phase, or all particles would take their flights at the same distances from the inlet.
    to_go_ = tracks.spreads.empty() ? infinity : random_.uniform();
    to_dispersion_ = tracks.channels_disperse ? random_.uniform() * step_ : infinity;
    start(tracks.starts, journey.share);
  }

  // Goes on until the journey ends, or until the particle can be left to the streamlines: then it returns its place.
  Streamlines::Position resume() {
    while (place_ != Place::gone && --moves_left_ > 0) {
      if (place_ == Place::matrix && tracks_.streamlines && entry_ >= 0)
        return tracks_.streamlines->enter(entry_, along_side(entry_ % 3));
      if (place_ == Place::fracture) {
        ride();
      } else if (to_go_ > 0) {
        phase_ == Phase::drift ? drift() : fly();
      } else {
        begin_next_phase();
      }
    }
    if (place_ == Place::gone && std::isfinite(age_)) journey_.time = age_;
    return {};
  }

  // At a side that is on a fracture or the outline, after this much more time in the matrix.
  void arrive(int side, double along, double time) {
    age_ += time;
    if (mesh_.on_fracture(side)) return cross_into_channel(side, along);
    reach_opening(mesh_.line_of[side] < 0 ? -1 : tracks_.opening_of[mesh_.line_of[side]]);
  }

 private:
  enum class Place { matrix, fracture, gone };
  // A step in the matrix has three phases: with the water, a random flight, and a probe for walls that the flight
  // missed. A particle that leaves a fracture joins a phase at a random point of it, at the rate at which fractures
  // catch particles in that phase, so equal concentrations exchange nothing (docs/methods/transport.md, "Particles").
  enum class Phase { drift, flight, probe };
  struct Spot {
    int triangle;
    std::array<double, 3> gap;
  };

  void begin_next_phase() {
    to_go_ = 1;
    if (phase_ == Phase::probe) {
      if (home_) {
        index_ = home_->triangle;
        gap_ = home_->gap;
      }
      phase_ = Phase::drift;
      step_ = std::max(pace_.first, pace_.growth * matrix_clock_);
      return;
    }
    phase_ = phase_ == Phase::drift ? Phase::flight : Phase::probe;
    matrix_clock_ += phase_ == Phase::flight ? step_ : 0;
    home_ = {index_, gap_};
    heading_ = {random_.normal(), random_.normal()};
  }

  void start(const std::vector<Tracks::Inlet>& inlets, double share) {
    const double flow = share * inlets.back().upto;
    const auto inlet =
        std::lower_bound(inlets.begin(), inlets.end() - 1, flow, [](const auto& i, double f) { return i.upto < f; });
    const double before = inlet == inlets.begin() ? 0 : inlet[-1].upto;
    const double along = (flow - before) / (inlet->upto - before);
    if (inlet->kind == Tracks::Inlet::Kind::side) return enter_triangle(inlet->index, along);
    if (inlet->kind == Tracks::Inlet::Kind::flank) return enter_channel(inlet->index, along);
    if (inlet->kind == Tracks::Inlet::Kind::mouth) return leave_vertex(inlet->index);
    const mesh::Spot& spot = tracks_.spots[inlet->index];
    if (spot.in_fracture) return enter_channel(spot.index, spot.shares[1]);
    place_ = Place::matrix;
    index_ = spot.index;
    gap_ = {spot.shares[2], spot.shares[0], spot.shares[1]};
  }

  void grow_older(double by) {
    age_ += by;
    for (; !ages_.empty() && ages_.front() < age_; ages_ = ages_.subspan(1)) {
      journey_.sightings.push_back({place_ == Place::fracture, index_});
    }
  }

  void reach_opening(int opening) {
    place_ = Place::gone;
    journey_.exit = opening;
    if (opening < 0) {
      age_ = infinity;
      return;
    }
    const Tracks::Gate& gate = tracks_.gates[opening];
    const bool leaves = gate.exit_chance == 1 || (gate.exit_chance > 0 && random_.uniform() < gate.exit_chance);
    if (!leaves) start(gate.inlets, random_.uniform());
  }

  void enter_triangle(int side, double along) {
    place_ = Place::matrix;
    entry_ = side;
    index_ = triangle_of(side);
    const int k = side - 3 * index_;
    gap_[k] = 0;
    gap_[(k + 1) % 3] = 1 - along;
    gap_[(k + 2) % 3] = along;
  }

  void enter_channel(int line, double along) {
    place_ = Place::fracture;
    index_ = line;
    along_ = along;
  }

  // Moves for `time` at most, and returns the side reached, or −1. `time` becomes the time taken.
  int move(const std::array<double, 3>& rate, double& time) {
    int exit = -1;
    for (int k = 0; k < 3; ++k) {
      const double until = rate[k] > 0 ? gap_[k] / rate[k] : infinity;
      exit = until < time ? k : exit;
      time = std::min(time, until);
    }
    for (int k = 0; k < 3; ++k) gap_[k] = std::max(gap_[k] - rate[k] * time, 0.0);
    return exit;
  }

  // Of a particle on side k, from the side's start.
  double along_side(int k) const { return std::min(gap_[(k + 2) % 3], 1.0); }

  void cross_into_channel(int side, double along) {
    const int line = mesh_.line_of[side];
    enter_channel(line, mesh_.sides[line][0] == side ? along : 1 - along);
  }

  void drift() {
    while (--moves_left_ > 0) {
      const Tracks::Triangle& triangle = tracks_.triangles[index_];
      double time = tracks_.spreads.empty() ? infinity : to_go_ * step_;
      const int k = move(triangle.rate, time);
      grow_older(time);
      if (k < 0) {
        to_go_ = 0;
        if (time == infinity) place_ = Place::gone;
        return;
      }
      if (!tracks_.spreads.empty()) to_go_ = std::max(to_go_ - time / step_, 0.0);
      if (triangle.across[k] < 0) return arrive(3 * index_ + k, along_side(k), 0);
      enter_triangle(triangle.across[k], 1 - along_side(k));
    }
  }

  // A side's outward normal in the space where the flight's heading is a standard normal vector. Its length, times the
  // capacity, is in proportion to the flux of flights through the side.
  Vec2 scaled_normal(int side) const {
    const Tracks::Spread& spread = tracks_.spreads[triangle_of(side)];
    return spread.capacity * (spread.root * -perpendicular(mesh_.side_vector(side)));
  }

  void fly() {
    const double length = (phase_ == Phase::probe ? probe_reach : 1) * std::sqrt(2 * step_);
    const Vec2 reach = length / (2 * mesh_.area(index_)) * (tracks_.spreads[index_].root * heading_);
    std::array<double, 3> rate{};
    for (int k = 0; k < 3; ++k) rate[k] = cross(reach, mesh_.side_vector(3 * index_ + k));
    double part = to_go_;
    const int k = move(rate, part);
    to_go_ = k < 0 ? 0 : to_go_ - part;
    if (k < 0) return;
    const int side = 3 * index_ + k;
    if (mesh_.on_fracture(side)) return cross_into_channel(side, along_side(k));

    const int across = tracks_.triangles[index_].across[k];
    const Vec2 here = scaled_normal(side);
    const Vec2 there = across < 0 ? Vec2{} : -scaled_normal(across);
    if (here == there) return enter_triangle(across, 1 - along_side(k));
    const Vec2 normal = normalized(here);
    if (random_.uniform() * norm(here) < norm(there)) {
      heading_ = dot(heading_, normal) * normalized(there) + cross(normal, heading_) * perpendicular(normalized(there));
      enter_triangle(across, 1 - along_side(k));
    } else {
      heading_ += -2 * dot(heading_, normal) * normal;
    }
  }

  // Passes whole channels for as long as nothing happens in them.
  void coast(double per_root) {
    while (along_ == tracks_.shortcuts[index_].entry && --moves_left_ > 0) {
      const Tracks::Shortcut& shortcut = tracks_.shortcuts[index_];
      const double hazard = shortcut.leak + shortcut.exchange * per_root;
      if (hazard >= hazard_left_ || shortcut.time >= to_dispersion_) return;
      grow_older(shortcut.time);
      hazard_left_ -= hazard;
      to_dispersion_ -= shortcut.time;
      channel_clock_ += shortcut.time;
      enter_channel(shortcut.line, shortcut.end);
    }
  }

  // Along one channel, until its end, a step of dispersion, or a departure through a flank.
  void ride() {
    const double per_root = tracks_.spreads.empty() ? 0 : 1 / std::sqrt(step_);
    if (hazard_left_ <= 0) hazard_left_ = random_.exponential();
    coast(per_root);
    const Tracks::Channel& channel = tracks_.channels[index_];
    const std::array exits{std::max(channel.leak[0], 0.0), std::max(channel.leak[1], 0.0),
                           channel.exchange[0] * per_root, channel.exchange[1] * per_root};
    const double hazard = (exits[0] + exits[1] + exits[2] + exits[3]) / channel.storage;
    const double speed = channel.speed(along_);
    const double stretch = channel.stretch();
    const int end = speed > 0 ? 1 : 0;
    const double to_end = channel.time_to_end(along_);
    const double to_leave = hazard_left_ / hazard;
    const double time = std::min({to_end, to_leave, to_dispersion_});
    grow_older(time);
    if (time == infinity) {
      place_ = Place::gone;
      return;
    }
    hazard_left_ = time == to_leave ? 0 : hazard_left_ - hazard * time;
    to_dispersion_ -= time;
    channel_clock_ += time;
    if (time == to_end) return leave_vertex(mesh_.lines[index_].end(end));
    if (speed != 0)
      along_ = std::clamp(along_ + speed * (stretch == 0 ? time : std::expm1(stretch * time) / stretch), 0.0, 1.0);
    if (time != to_leave) return disperse_along();

    double pick = random_.uniform() * hazard * channel.storage;
    int exit = 0;
    while (exit < 3 && (pick -= exits[exit]) > 0) ++exit;
    leave_by_flank(exit % 2, exit >= 2);
  }

  void leave_by_flank(int flank, bool in_flight) {
    const int side = mesh_.sides[index_][flank];
    if (side < 0) return reach_opening(tracks_.opening_of[index_]);
    enter_triangle(side, flank == 0 ? along_ : 1 - along_);
    if (tracks_.spreads.empty()) return;
    phase_ = !in_flight ? Phase::drift : random_.uniform() * (1 + probe_reach) < 1 ? Phase::flight : Phase::probe;
    to_go_ = random_.uniform();
    home_.reset();
    if (!in_flight) return;
    const Vec2 normal = normalized(scaled_normal(side));
    const double away = std::sqrt(2 * random_.exponential());  // weighted by flux, hence Rayleigh
    heading_ = random_.normal() * perpendicular(normal) - away * normal;
  }

  void leave_vertex(int vertex) {
    double leaving = 0;
    double arriving = 0;
    const auto branches = tracks_.branches_at(vertex);
    for (const Tracks::Branch& branch : branches) (branch.flow > 0 ? leaving : arriving) += std::abs(branch.flow);
    const bool is_open = tracks_.opening_at[vertex] >= 0;
    const bool has_choice = branches.size() > 2 || is_open;
    double pick = has_choice ? random_.uniform() * (is_open ? std::max(leaving, arriving) : leaving) : 0;
    for (const Tracks::Branch& branch : branches) {
      if (branch.flow > 0 && (pick -= branch.flow) <= 0) return enter_channel(branch.line, branch.end);
    }
    reach_opening(tracks_.opening_at[vertex]);
  }

  // A flight along the fractures, which turns into another branch or back at each vertex by Metropolis's rule.
  void disperse_along() {
    to_dispersion_ = std::max(pace_.first, pace_.growth * channel_clock_);
    const auto weight = [&](int line) { return tracks_.channels[line].storage * tracks_.channels[line].wander; };
    double way = std::sqrt(2 * to_dispersion_) * random_.normal();  // √s, signed along the present channel
    while (--moves_left_ > 0) {
      const double wander = tracks_.channels[index_].wander;
      along_ += way * wander;
      if (along_ >= 0 && along_ <= 1) return;
      const int end = along_ > 1 ? 1 : 0;
      const double rest = std::abs(along_ - end) / wander;
      const auto branches = tracks_.branches_at(mesh_.lines[index_].end(end));
      Tracks::Branch next = branches[random_.below(branches.size() - 1)];
      if (next.line == index_) next = branches.back();
      if (random_.uniform() * weight(index_) >= weight(next.line)) next = {index_, end, 0};
      enter_channel(next.line, next.end);
      way = next.end == 0 ? rest : -rest;
    }
  }

  const mesh::Mesh& mesh_;
  const Tracks& tracks_;
  Pace pace_;
  Journey& journey_;
  Random& random_;
  std::span<const double> ages_;

  Place place_ = Place::gone;
  int index_ = 0;
  int entry_ = -1;               // the side by which it came into its triangle, unless it started there
  std::array<double, 3> gap_{};  // in a triangle: the barycentric distance from each side
  double along_ = 0;             // in a channel
  double age_ = 0;
  double step_ = 0;
  Phase phase_ = Phase::drift;
  double to_go_ = 0;          // the part left of the phase
  std::optional<Spot> home_;  // where a probe returns to, unless it met a fracture
  Vec2 heading_;
  double to_dispersion_ = 0;  // s in channels
  double matrix_clock_ = 0;
  double channel_clock_ = 0;
  double hazard_left_ = 0;  // the hazard of leaving channels that it will still survive
  long moves_left_ = 20'000'000;
};

}  // namespace

void follow(const mesh::Mesh& mesh, const Tracks& tracks, Pace pace, std::span<Journey> journeys) {
  struct Lane {
    Streamlines::Position position;
    double time = 0;
    int hops = 0;
  };
  constexpr std::size_t width = 12;  // about as many memory accesses as a core keeps in flight
  std::array<Lane, width> lanes;
  std::array<std::optional<Particle>, width> particles;
  auto waiting = journeys.begin();
  // Brings a lane's particle, or else the next ones, to where it has streamlines ahead. False when none is left.
  const auto refill = [&](std::size_t i) {
    lanes[i] = {particles[i] ? particles[i]->resume() : Streamlines::Position{}};
    while (lanes[i].position.triangle < 0 && waiting != journeys.end()) {
      lanes[i] = {particles[i].emplace(mesh, tracks, pace, *waiting++).resume()};
    }
    return lanes[i].position.triangle >= 0;
  };
  std::size_t busy = 0;
  for (std::size_t i = 0; i < width; ++i) busy += refill(i) ? 1 : 0;
  const int most_hops = mesh.triangles();  // or it is circling
  while (busy > 0) {
    for (std::size_t i = 0; i < width; ++i) {
      Lane& lane = lanes[i];
      if (lane.position.triangle < 0) continue;
      lane.time += tracks.streamlines->cross(lane.position);
      if (lane.position.triangle >= 0 && ++lane.hops < most_hops) continue;
      if (lane.position.triangle < 0) {
        particles[i]->arrive(-1 - lane.position.triangle, lane.position.offset, lane.time);
      } else {
        particles[i].reset();
      }
      busy -= refill(i) ? 0 : 1;
    }
  }
}

}  // namespace kluft::transport
