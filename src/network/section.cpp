#include "network/section.hpp"

#include "core/polygon.hpp"

namespace kluft::network {

std::vector<Trace> cut(const Network& network, const Section& section) {
  if (network.dimension == 2) return network.traces;
  const Vec3 normal = cross(section.right, section.up);
  std::vector<Trace> traces;
  for (const Fracture& fracture : network.fractures) {
    const auto line = chord(fracture.corners, section.origin, normal);
    if (!line) continue;
    const Segment trace{local_point(section, line->a), local_point(section, line->b)};
    if (trace.length() > 0 && kluft::clip(trace, section.region.bounds())) {
      traces.push_back({{trace.a, trace.b}, fracture.id, fracture.set, fracture.properties});
    }
  }
  return traces;
}

std::vector<Trace> clip(const std::vector<Trace>& traces, const Region& region) {
  std::vector<Trace> pieces;
  pieces.reserve(traces.size());
  for (const Trace& trace : traces) {
    for (std::vector<Vec2>& points : region.clip(trace.points)) {
      pieces.push_back({std::move(points), trace.id, trace.set, trace.properties});
    }
  }
  return pieces;
}

Network section_of(const Network& network, const Section& section) {
  return {.traces = clip(cut(network, section), section.region), .set_names = network.set_names};
}

double total_length(const std::vector<Trace>& traces) {
  double length = 0;
  for (const Trace& trace : traces) length += polyline_length(trace.points);
  return length;
}

Box3 bounds(const Section& section) {
  Box3 box;
  for (const Vec2 p : section.region.rings().front()) box.include(rock_point(section, p));
  return box;
}

}  // namespace kluft::network
