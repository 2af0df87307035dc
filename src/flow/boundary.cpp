#include "flow/boundary.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

namespace kluft::flow {
namespace {

Segment ring_edge(const Ring& ring, std::size_t i) { return {ring[i], ring[(i + 1) % ring.size()]}; }

// Of each corner, and last of the whole ring.
std::vector<double> arc_lengths(const Ring& ring) {
  std::vector<double> arc{0};
  for (std::size_t i = 0; i < ring.size(); ++i) arc.push_back(arc.back() + ring_edge(ring, i).length());
  return arc;
}

double ahead(double from, double to, double perimeter) { return to >= from ? to - from : to - from + perimeter; }

struct Place {
  int ring = 0;
  double arc = 0;
};

Place nearest_place(const Region& region, Vec2 point) {
  Place place;
  double least = infinity;
  for (int r = 0; r < std::ssize(region.rings()); ++r) {
    const Ring& ring = region.rings()[r];
    const std::vector<double> arc = arc_lengths(ring);
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Segment edge = ring_edge(ring, i);
      if (distance(edge, point) >= least) continue;
      least = distance(edge, point);
      place = {r, std::fmod(arc[i] + nearest_parameter(edge, point) * edge.length(), arc.back())};
    }
  }
  if (least > 0.01 * norm(region.bounds().size())) {
    throw InputError(fmt::format("the point ({}, {}) is {:.3g} m off the outline", point.x, point.y, least));
  }
  return place;
}

Boundary::Piece piece_under(std::span<const Condition> conditions, int ring, double perimeter, double from, double to,
                            const Segment& segment) {
  for (int i = static_cast<int>(conditions.size()) - 1; i >= 0; --i) {
    const Condition& condition = conditions[i];
    const Stretch& stretch = condition.stretch;
    const double middle = ahead(stretch.from, (from + to) / 2, perimeter);
    if (stretch.ring != ring || middle >= stretch.length) continue;
    const auto value = [&](double arc, Vec2 point) {
      const double along = stretch.reversed ? 1 - arc / stretch.length : arc / stretch.length;
      return condition.start + along * (condition.end - condition.start) + dot(condition.gradient, point);
    };
    const double start = value(middle - (to - from) / 2, segment.a);
    const double end = value(middle + (to - from) / 2, segment.b);
    if (!condition.skyward) return {i, condition.kind, start, end};
    const double horizontal = cross(*condition.skyward, normalized(segment.b - segment.a));
    if (horizontal < 1e-9) return {i};
    return {i, condition.kind, horizontal * start, horizontal * end, true};
  }
  return {};
}

// By the maximum principle.
void find_directions(Boundary& boundary) {
  const std::vector<Boundary::Piece>& pieces = boundary.pieces;
  double highest = -infinity;
  double lowest = infinity;
  for (const auto& piece : pieces) {
    const auto [low, high] = std::minmax(piece.start, piece.end);
    if (piece.kind == Kind::pressure) {
      highest = std::max(highest, high);
      lowest = std::min(lowest, low);
    } else if (piece.kind != Kind::closed) {
      if (high > 0) highest = infinity;
      if (low < 0) lowest = -infinity;
    }
  }
  std::vector<bool> seen(boundary.openings.size(), false);
  for (const auto& piece : pieces) {
    if (piece.kind != Kind::pressure) continue;
    const int own = piece.start != piece.end ? 0 : int{piece.start == highest} - int{piece.start == lowest};
    int& direction = boundary.openings[piece.condition].direction;
    direction = !seen[piece.condition] || direction == own ? own : 0;
    seen[piece.condition] = true;
  }
}

}  // namespace

Stretch side_stretch(const Region& region, Side side) {
  const std::vector<double> arc = arc_lengths(region.rings().front());
  const std::array<std::size_t, 4> corners = outline_corners(region);
  const int first = side == Side::bottom ? 0 : side == Side::right ? 1 : side == Side::top ? 2 : 3;
  const double from = arc[corners[first]];
  // Named from left to right, or from bottom to top.
  return {0, from, ahead(from, arc[corners[(first + 1) % 4]], arc.back()), first >= 2};
}

Stretch stretch_between(const Region& region, Vec2 from, Vec2 to, std::optional<Vec2> via) {
  const Place first = nearest_place(region, from);
  const Place last = nearest_place(region, to);
  const Place passed = via ? nearest_place(region, *via) : first;
  if (last.ring != first.ring || passed.ring != first.ring) {
    throw InputError("the points lie on different rings of the outline");
  }
  const double perimeter = arc_lengths(region.rings()[first.ring]).back();
  const double forward = ahead(first.arc, last.arc, perimeter);
  if (forward == 0) return {first.ring, first.arc, perimeter};
  if (!via && std::abs(2 * forward - perimeter) < 1e-6 * perimeter) {
    throw InputError("both ways round are equally long; name a point between the ends as `via`");
  }
  if (via ? ahead(first.arc, passed.arc, perimeter) <= forward : 2 * forward < perimeter) {
    return {first.ring, first.arc, forward};
  }
  return {first.ring, last.arc, perimeter - forward, true};
}

Boundary lay_out(const Region& region, std::span<const Condition> conditions) {
  Boundary boundary;
  const std::vector<Side> sides = outline_sides(region);
  for (int r = 0; r < std::ssize(region.rings()); ++r) {
    const Ring& ring = region.rings()[r];
    const std::vector<double> arc = arc_lengths(ring);
    const double rounding = 1e-8 * arc.back();
    std::vector<double> breaks;
    for (const Condition& condition : conditions) {
      const Stretch& stretch = condition.stretch;
      if (stretch.ring == r)
        breaks.insert(breaks.end(), {stretch.from, std::fmod(stretch.from + stretch.length, arc.back())});
    }
    std::sort(breaks.begin(), breaks.end());
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Segment edge = ring_edge(ring, i);
      double from = arc[i];
      Vec2 start = edge.a;
      const auto add_piece = [&](double to, Vec2 end) {
        boundary.outline.push_back({start, end});
        boundary.pieces.push_back(piece_under(conditions, r, arc.back(), from, to, {start, end}));
        if (r == 0) boundary.sides.push_back(sides[i]);
        from = to;
        start = end;
      };
      for (const double at : breaks) {
        if (at > from + rounding && at < arc[i + 1] - rounding) add_piece(at, edge.at((at - arc[i]) / edge.length()));
      }
      add_piece(arc[i + 1], edge.b);
    }
  }
  for (const Condition& condition : conditions) boundary.openings.push_back({condition.name});
  find_directions(boundary);
  return boundary;
}

void add_wells(Boundary& boundary, std::span<const Well> wells) {
  for (const Well& well : wells) {
    const Ring ring = well.bore.ring();
    for (std::size_t i = 0; i < ring.size(); ++i) {
      boundary.outline.push_back(ring_edge(ring, i));
      boundary.pieces.push_back({static_cast<int>(boundary.openings.size()), well.kind, well.value, well.value});
    }
    boundary.openings.push_back(
        {well.name, 0, true, well.kind == Kind::rate ? std::optional(well.value) : std::nullopt});
    boundary.wells.push_back(well);
  }
  find_directions(boundary);
}

bool Boundary::has_pressure() const {
  return std::any_of(pieces.begin(), pieces.end(), [](const Piece& piece) { return piece.kind == Kind::pressure; });
}

bool Boundary::may_pass(int opening, int sign) const {
  return std::any_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
    if (piece.condition != opening || piece.kind == Kind::closed) return false;
    return piece.kind == Kind::pressure ? sign * openings[opening].direction >= 0
                                        : sign * piece.start > 0 || sign * piece.end > 0;
  });
}

bool Boundary::has_two_pressures() const {
  return std::all_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
    const bool is_idle = piece.kind == Kind::closed || (piece.kind == Kind::rate && piece.start == 0);
    return is_idle || (piece.kind == Kind::pressure && openings[piece.condition].direction != 0);
  });
}

std::optional<Vec2> Boundary::pressure_jump() const {
  double scale = 0;
  for (const Piece& piece : pieces) {
    if (piece.kind == Kind::pressure) scale = std::max({scale, std::abs(piece.start), std::abs(piece.end)});
  }
  std::size_t ring_start = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const bool closes = outline[i].b == outline[ring_start].a;
    const Piece& following = pieces[closes ? ring_start : i + 1];
    if (pieces[i].kind == Kind::pressure && following.kind == Kind::pressure &&
        std::abs(pieces[i].end - following.start) > 1e-6 * scale) {
      return outline[i].b;
    }
    if (closes) ring_start = i + 1;
  }
  return std::nullopt;
}

}  // namespace kluft::flow
