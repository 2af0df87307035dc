#include "volume/paths.hpp"

namespace kluft::volume {
namespace {

// The inverse Gaussian law of mean one (Michael et al. 1976), in a form that does not cancel.
double inverse_gaussian(double variance, Random& random) {
  const double half = variance * square(random.normal()) / 2;
  const double larger = 1 + half + std::sqrt(half * (2 + half));
  return random.uniform() * (1 + larger) < larger ? 1 / larger : larger;
}

}  // namespace

class Paths::Particle {
 public:
  Particle(const Paths& paths, Random& random, Trail* trail)
      : paths_(paths), mesh_(paths.flow_.mesh), random_(random), trail_(trail) {}

  void put(const Place& place) { place_ = place; }

  // False if the flow has no way on from there.
  bool enter_by(int opening, double share) {
    const std::vector<Inlet>& inlets = paths_.exchanges_[opening].inlets;
    const double flow = share * inlets.back().upto;
    const auto inlet = std::partition_point(inlets.begin(), inlets.end() - 1, [&](Inlet i) { return i.upto < flow; });
    const double before = inlet == inlets.begin() ? 0 : inlet[-1].upto;
    return leave_edge(inlet->side, (flow - before) / (inlet->upto - before), 0);
  }

  Exit run() {
    const long most_moves = 10L * mesh_.triangles() + 10'000;  // or it is circling
    for (long moves = 0; moves < most_moves; ++moves) {
      const Cell& cell = paths_.cells_[place_.triangle];
      const int k = cross(cell);
      if (k < 0) break;
      if (trail_ != nullptr) trail_->push_back({place_.triangle, leg_time_});
      const double along = std::min(place_.gap[(k + 2) % 3], 1.0);
      if (cell.across[k] >= 0) {
        enter(cell.across[k], 1 - along);
        continue;
      }
      end_leg(cell.fracture);
      const int side = 3 * place_.triangle + k;
      const int opening = mesh_.label[side];
      const bool is_open = opening >= 0 && paths_.exchanges_[opening].leaving > 0;
      if (leave_edge(side, along, is_open ? arriving_at(side) : 0)) continue;
      if (!is_open) break;
      const Exchange& exchange = paths_.exchanges_[opening];
      if (!exchange.mixes || random_.uniform() * exchange.leaving >= exchange.entering) return leave_by(opening);
      if (!enter_by(opening, random_.uniform())) break;
    }
    return {};
  }

 private:
  void enter(int side, double along) {
    const int k = side % 3;
    place_.triangle = triangle_of(side);
    place_.gap[k] = 0;
    place_.gap[(k + 1) % 3] = 1 - along;
    place_.gap[(k + 2) % 3] = along;
  }

  // Returns the side that it reaches, or −1.
  int cross(const Cell& cell) {
    int exit = -1;
    double time = infinity;
    for (int k = 0; k < 3; ++k) {
      const double until = cell.rate[k] > 0 ? place_.gap[k] / cell.rate[k] : infinity;
      exit = until < time ? k : exit;
      time = std::min(time, until);
    }
    for (int k = 0; k < 3; ++k) place_.gap[k] = std::max(place_.gap[k] - cell.rate[k] * time, 0.0);
    leg_time_ += time;
    leg_length_ += time * cell.speed;
    return exit;
  }

  double arriving_at(int side) const {
    double flow = 0;
    mesh_.for_each_around(side, [&](int other) { flow += std::max(paths_.outflow(other), 0.0); });
    return flow;
  }

  // Into a triangle on the side's edge, in proportion to the flow. False for the share of `arriving` that none takes.
  bool leave_edge(int side, double along, double arriving) {
    double departing = 0;
    mesh_.for_each_around(side, [&](int other) { departing += std::max(-paths_.outflow(other), 0.0); });
    double pick = random_.uniform() * std::max(departing, arriving);
    if (!(pick < departing)) return false;
    int chosen = side;
    mesh_.for_each_around(side, [&](int other) {
      if (pick < 0 || paths_.outflow(other) >= 0) return;
      pick += paths_.outflow(other);
      chosen = other;
    });
    enter(chosen, mesh_.vertex[chosen] == mesh_.vertex[side] ? along : 1 - along);
    return true;
  }

  // Dispersion along the way spreads the time of each leg between traces as that of a first passage.
  void end_leg(int fracture) {
    const transport::Fracture& own = paths_.pores_.fractures[fracture];
    const double spread = own.dispersivity * leg_length_ + own.diffusion * leg_time_;  // m²
    const double factor =
        spread > 0 && leg_length_ > 0 ? inverse_gaussian(2 * spread / square(leg_length_), random_) : 1;
    const transport::Matrix& matrix = paths_.pores_.matrix;
    const double slowness = factor * own.retardation;
    const double uptake_rate = factor * matrix.porosity * std::sqrt(matrix.diffusion * matrix.retardation) / own.water;
    for (; trail_ != nullptr && dated_ < trail_->size(); ++dated_) {
      Passage& passage = (*trail_)[dated_];
      passage = {passage.triangle, time_ + slowness * passage.time, uptake_ + uptake_rate * passage.time};
    }
    time_ += slowness * leg_time_;
    uptake_ += uptake_rate * leg_time_;
    leg_time_ = leg_length_ = 0;
  }

  // The share erfc(a / √t) spends less than t in the matrix, which is the law of 2 a² / Z² for a normal Z. Under decay
  // exp(−2 a √λ) survives that, after a time of the inverse Gaussian law. Drawing from the survivors alone is as
  // accurate for a millionth of the mass as for all of it.
  Exit leave_by(int opening) {
    const double decay = paths_.pores_.decay;
    if (uptake_ == 0) return {opening, time_, std::exp(-decay * time_)};
    if (decay == 0) return {opening, time_ + 2 * square(uptake_ / random_.normal())};
    const double loss = 2 * uptake_ * std::sqrt(decay);
    return {opening, time_ + uptake_ / std::sqrt(decay) * inverse_gaussian(1 / loss, random_),
            std::exp(-decay * time_ - loss)};
  }

  const Paths& paths_;
  const Mesh& mesh_;
  Random& random_;
  Trail* trail_;
  std::size_t dated_ = 0;  // passages; the later ones hold the water's time in their leg
  Place place_;
  double leg_time_ = 0;    // s that the water took since the last trace
  double leg_length_ = 0;  // m
  double time_ = 0;        // s in the fractures and on their walls
  double uptake_ = 0;      // √s
};

Paths::Paths(const Flow& flow, const Pores& pores, bool upstream)
    : flow_(flow), pores_(pores), sense_(upstream ? -1 : 1), cells_(flow.mesh.triangles()) {
  const Mesh& mesh = flow.mesh;
  find_exchanges();
  for (int t = 0; t < mesh.triangles(); ++t) {
    Cell& cell = cells_[t];
    cell.fracture = mesh.fracture[t];
    const double twice_water = 2 * mesh.area(t) * pores.fractures[cell.fracture].water;
    for (int k = 0; k < 3; ++k) {
      const int side = 3 * t + k;
      const int other = mesh.around[side];
      const bool is_plain = mesh.label[side] == Mesh::plain;
      const bool is_shut = other == side && (mesh.label[side] < 0 || !flow.is_open[mesh.label[side]]);
      // Twins agree to the last bit, so no particle is handed back.
      cell.rate[k] = (is_shut ? 0 : is_plain ? (outflow(side) - outflow(other)) / 2 : outflow(side)) / twice_water;
      cell.across[k] = is_plain && other != side ? other : -1;
    }
    cell.speed = norm(flow.flux(t)) / pores.fractures[cell.fracture].water;
  }
}

void Paths::find_exchanges() {
  const Mesh& mesh = flow_.mesh;
  exchanges_.resize(flow_.openings.size());
  for (int side = 0; side < mesh.corners(); ++side) {
    if (mesh.label[side] < 0 || !flow_.is_open[mesh.label[side]] || !mesh.leads(side)) continue;
    double leaving = 0;
    mesh.for_each_around(side, [&](int other) { leaving += outflow(other); });
    Exchange& exchange = exchanges_[mesh.label[side]];
    (leaving > 0 ? exchange.leaving : exchange.entering) += std::abs(leaving);
    if (leaving < 0) exchange.inlets.push_back({side, exchange.entering});
  }
  // Where water can go only one way, the numerical flow may still turn back a little.
  for (std::size_t i = 0; i < exchanges_.size(); ++i) {
    exchanges_[i].mixes = flow_.openings[i].is_well || flow_.openings[i].direction != 0;
  }
}

double Paths::inflow(int opening) const {
  if (opening < 0) {
    double sum = 0;
    for (int i = 0; i < std::ssize(exchanges_); ++i) sum += inflow(i);
    return sum;
  }
  const Exchange& exchange = exchanges_[opening];
  const double fresh = exchange.entering - (exchange.mixes ? exchange.leaving : 0);
  return fresh > flow_.least() ? fresh : 0;
}

double Paths::discharge(int opening) const {
  const Exchange& exchange = exchanges_[opening];
  return std::max(exchange.leaving - (exchange.mixes ? exchange.entering : 0), 0.0);
}

Exit Paths::from_opening(int opening, double share, Random& random, Trail* trail) const {
  if (opening < 0) {
    double rest = share * inflow(-1);
    for (int i = 0; i < std::ssize(exchanges_) && rest >= 0; ++i) {
      if (inflow(i) == 0) continue;
      opening = i;
      share = std::min(rest / inflow(i), 1.0);
      rest -= inflow(i);
    }
  }
  if (opening < 0) return {Exit::stays, infinity};
  const Exchange& exchange = exchanges_[opening];
  // In a well that gives less to the rock than it takes, the rest of a tracer is pumped off at once.
  const double into_rock =
      exchange.mixes && exchange.leaving > exchange.entering ? exchange.entering / exchange.leaving : 1;
  if (!(std::max(exchange.entering, exchange.leaving) > flow_.least())) return {Exit::stays, infinity};
  if (exchange.inlets.empty() || share > into_rock) return {opening, 0};
  Particle particle(*this, random, trail);
  return particle.enter_by(opening, share / into_rock) ? particle.run() : Exit{};
}

Exit Paths::from_place(const Place& place, Random& random, Trail* trail) const {
  if (place.triangle < 0 || !flow_.moves(place.triangle)) return {Exit::stays, infinity};
  Particle particle(*this, random, trail);
  particle.put(place);
  return particle.run();
}

}  // namespace kluft::volume
