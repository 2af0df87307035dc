#include "anneal/wall_moves.hpp"

#include "network/centres.hpp"

namespace kluft::anneal {
namespace {

// In units of length and width from the centre; a rectangle's corners are at ½. It keeps polygons from becoming
// needles.
constexpr double furthest_corner = 0.75;

/// Steps of many scales suit every temperature, and need no tuning that would break detailed balance.
double step_scale(double least, double most, Random& random) {
  return least * std::pow(most / least, random.uniform());
}

double symmetric(Random& random) { return random.uniform(-1, 1); }

bool keep(double new_density, double old_density, Random& random) {
  return new_density >= old_density || random.uniform() * old_density < new_density;
}

bool move_centre(network::Parameters& p, Vec3 by, const network::FractureSet& set, Random& random) {
  const Vec3 from = p.centre;
  p.centre = from + by;
  return !set.centres ||
         keep(set.centres->relative_intensity(from + by), set.centres->relative_intensity(from), random);
}

bool move_centre(WallFracture& fracture, Vec3 by, const WallPrior& prior, Random& random) {
  return move_centre(fracture.parameters, by, prior.set(fracture.set), random);
}

/// Either way round.
Segment oriented(const Segment& trace, Random& random) {
  return random.uniform() < 0.5 ? trace : Segment{trace.b, trace.a};
}

/// The step along the trace that takes its end b to another trace, by at most a third of its length.
std::optional<Vec2> step_to_host(const Segment& trace, analysis::TraceGraph& others, Random& random) {
  const Vec2 reach = (trace.b - trace.a) / 3;
  const auto point = others.nearest_crossing({trace.b - reach, trace.b + reach}, trace.b + symmetric(random) * reach);
  return point ? std::optional(*point - trace.b) : std::nullopt;
}

Vec3 in_rock(Vec2 step, const network::Section& wall) { return step.x * wall.right + step.y * wall.up; }

/// Moves the end b of a 2D fracture, and keeps a.
bool move_tip(WallFracture& fracture, const Segment& trace, Vec2 step, const WallPrior& prior, Random& random) {
  const Distribution& law = prior.set(fracture.set).length;
  const double before = fracture.parameters.length;
  const double after = norm(trace.b + step - trace.a);
  // A trace that growth cut short may lie outside its law, but none is taken there.
  if (law.density(after) == 0 || !keep(after * law.density(after), before * law.density(before), random)) return false;
  fracture.parameters.length = after;
  return move_centre(fracture, {step.x / 2, step.y / 2, 0}, prior, random);
}

bool is_convex(std::span<const Vec2> corners) {
  const std::size_t n = corners.size();
  for (std::size_t i = 0; i < n; ++i) {
    const Vec2 edge = corners[(i + 1) % n] - corners[i];
    for (std::size_t j = 2; j < n; ++j) {
      if (cross(edge, corners[(i + j) % n] - corners[i]) < 1e-3) return false;
    }
  }
  return true;
}

}  // namespace

bool shift(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random) {
  const bool flat = dimension == 2;
  const double scale = (flat ? p.length : std::sqrt(p.length * p.width)) * step_scale(0.03, 2, random);
  return move_centre(p, scale * Vec3{symmetric(random), symmetric(random), flat ? 0 : symmetric(random)}, set, random);
}

bool rotate(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random) {
  const Vec3 pole = p.pole;
  if (random.uniform() < 0.3) {
    p.pole = set.orientation.sample(random);
    if (dimension == 3) p.rake = set.rake.sample(random);
    return true;
  }
  const double angle = step_scale(radians(1), radians(20), random) * symmetric(random);
  if (set.orientation.covers_sphere()) {
    const auto [strike, down_dip] = plane_axes(pole);
    const double heading = random.uniform(0, pi);
    p.pole = normalized(pole + angle * (std::cos(heading) * strike + std::sin(heading) * down_dip));
  } else {
    const Vec2 plan{pole.x, pole.y};
    const Vec2 turned = std::cos(angle) * plan + std::sin(angle) * perpendicular(plan);
    p.pole = {turned.x, turned.y, pole.z};
  }
  return keep(set.orientation.density(p.pole), set.orientation.density(pole), random);
}

bool resize(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random) {
  const bool across = dimension == 3 && set.width && random.uniform() < 0.5;
  const Distribution& law = across && set.width ? *set.width : set.length;
  if (law.is_constant()) return false;

  double& size = across ? p.width : p.length;
  const double before = size;
  size *= std::exp(step_scale(0.1, 1, random) * symmetric(random));
  // The step is symmetric in the logarithm, whose density is size · density.
  if (law.density(size) == 0 && law.density(before) == 0) return false;
  if (!keep(size * law.density(size), before * law.density(before), random)) return false;
  if (!set.width) p.width = p.length / set.aspect_ratio;

  const auto [along, down] = network::size_axes(p);
  const double end = random.uniform() < 0.5 ? -0.5 : 0.5;
  return move_centre(p, end * (size - before) * (across ? down : along), set, random);
}

bool widen(network::Parameters& p, const network::FractureSet& set, Random& random) {
  const std::optional<Distribution>& law = opening_law(set);
  if (!law || law->is_constant()) return false;
  const double before = p.aperture_draw;
  p.aperture_draw *= std::exp(step_scale(0.03, 1, random) * symmetric(random));
  return keep(p.aperture_draw * law->density(p.aperture_draw), before * law->density(before), random);
}

bool reshape(WallFracture& fracture, const WallPrior& prior, Random& random) {
  const network::Shape& shape = prior.set(fracture.set).shape;
  auto& corners = fracture.corners;
  int& count = fracture.corner_count;
  if (count == 0) {
    if (std::ssize(shape.corners()) < fewest_corners || std::ssize(shape.corners()) > most_corners) return false;
    count = static_cast<int>(shape.corners().size());
    std::copy(shape.corners().begin(), shape.corners().end(), corners.begin());
  }

  // The chosen corner goes last, where adding and removing are simple.
  std::rotate(corners.begin(), corners.begin() + random.below(count), corners.begin() + count);
  const double choice = random.uniform();
  if (choice < 0.25) {
    if (count == most_corners) return false;
    const Vec2 edge = corners[0] - corners[count - 1];
    const double along = random.uniform(0.1, 0.9);
    corners[count] = corners[count - 1] + along * edge - random.uniform(0, 0.25) * perpendicular(edge);
    ++count;
  } else if (choice < 0.5) {
    if (count == fewest_corners) return false;
    corners[--count] = {};
  } else {
    corners[count - 1] += step_scale(0.05, 0.4, random) * Vec2{symmetric(random), symmetric(random)};
  }

  const std::span polygon(corners.data(), count);
  if (!is_convex(polygon)) return false;
  const double factor = std::sqrt(shape.area() / signed_area(polygon));
  for (Vec2& corner : polygon) corner = factor * corner;
  return std::all_of(polygon.begin(), polygon.end(),
                     [](Vec2 corner) { return std::max(std::abs(corner.x), std::abs(corner.y)) <= furthest_corner; });
}

bool abut_nearby(WallFracture& fracture, const Segment& trace, const network::Section& wall,
                 analysis::TraceGraph& others, const WallPrior& prior, Random& random) {
  const Segment forward = oriented(trace, random);
  const std::optional<Vec2> step = step_to_host(forward, others, random);
  // The tip may be there already.
  if (!step || norm(*step) < 1e-6 * trace.length()) return false;
  if (prior.dimension() == 2 && random.uniform() < 0.75) return move_tip(fracture, forward, *step, prior, random);
  return move_centre(fracture, in_rock(*step, wall), prior, random);
}

bool abut_at(Vec2 point, WallFracture& fracture, const Segment& trace, const network::Section& wall,
             analysis::TraceGraph& others, const WallPrior& prior, Random& random) {
  const Segment forward = oriented(trace, random);
  if (!move_centre(fracture, in_rock(point - forward.a, wall), prior, random)) return false;
  if (prior.dimension() == 3 || random.uniform() < 0.5) return true;
  const Segment moved{point, point + (forward.b - forward.a)};
  const std::optional<Vec2> step = step_to_host(moved, others, random);
  return !step || move_tip(fracture, moved, *step, prior, random);
}

}  // namespace kluft::anneal
