#include "transport/reconstruction.hpp"

namespace kluft::transport {
namespace {

// Sorts what `items(add)` passes to `add(cell, item)` by cell, and returns where each cell's begin.
template <class Item, class Items>
std::vector<int> group_by_cell(int cells, std::vector<Item>& grouped, Items items) {
  std::vector<int> starts(cells + 1, 0);
  items([&](int cell, const Item& /*item*/) { ++starts[cell]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  grouped.resize(starts.back());
  items([&](int cell, const Item& item) { grouped[--starts[cell]] = item; });
  return starts;
}

// Neighbours nearly in one line, as along a fracture, give a gradient along that line alone.
Tensor2 pseudo_inverse(const Tensor2& t) {
  constexpr double least_spread = 0.03;  // about the ratio of the eigenvalues: within 10° of the line
  const double trace = t.xx + t.yy;
  if (trace == 0) return {};
  if (t.determinant() < least_spread * square(trace)) return (1 / square(trace)) * t;
  return (1 / t.determinant()) * Tensor2{t.yy, -t.xy, t.xx};
}

}  // namespace

Reconstruction::Reconstruction(const Grid& grid) : drift(grid.size()) {
  const auto offset = [&](const Link& link) { return grid.cells[link.to].centre - grid.cells[link.from].centre; };
  const auto counts = [&](const Link& link) {
    return link.kind != Link::Kind::wall && dot(offset(link), offset(link)) > 0;
  };
  std::vector<Tensor2> normal(grid.size());
  std::vector<double> leaving(grid.size(), 0.0);
  const auto add_outlet = [&](int i, double flow, Vec2 at) {
    leaving[i] += flow;
    drift[i].to_outlet += flow * (at - grid.cells[i].centre);
  };
  for (const Link& link : grid.links) {
    add_outlet(link.from, link.flow, link.at);
    drift[link.to].velocity += link.flow * (grid.cells[link.to].centre - link.at);
    if (!counts(link)) continue;
    const Vec2 d = normalized(offset(link));
    for (const int i : {link.from, link.to}) {
      normal[i] = {normal[i].xx + d.x * d.x, normal[i].xy + d.x * d.y, normal[i].yy + d.y * d.y};
    }
  }
  for (int i = 0; i < grid.size(); ++i) {
    const Cell& cell = grid.cells[i];
    add_outlet(i, cell.outflow, cell.vertex);
    const Vec2 momentum = drift[i].velocity + drift[i].to_outlet + cell.inflow * (cell.centre - cell.vertex);
    drift[i] = {leaving[i] > 0 ? drift[i].to_outlet / leaving[i] : Vec2{},
                cell.storage > 0 ? momentum / cell.storage : Vec2{}};
    normal[i] = pseudo_inverse(normal[i]);
  }

  neighbour_starts = group_by_cell(grid.size(), neighbours, [&](auto add) {
    for (const Link& link : grid.links) {
      const Vec2 d = counts(link) ? offset(link) / dot(offset(link), offset(link)) : Vec2{};
      const Vec2 forward = normal[link.from] * d;
      const Vec2 backward = normal[link.to] * -d;
      add(link.from, {link.to, static_cast<float>(forward.x), static_cast<float>(forward.y)});
      add(link.to, {link.from, static_cast<float>(backward.x), static_cast<float>(backward.y)});
    }
  });
  outlet_starts = group_by_cell(grid.size(), outlets, [&](auto add) {
    const auto add_face = [&](int from, int to, double flow, Vec2 at) {
      const Vec2 d = at - grid.cells[from].centre - drift[from].to_outlet;
      if (flow > 0) add(from, {flow, to, d});
    };
    for (const Link& link : grid.links) add_face(link.from, link.to, link.flow, link.at);
    for (int i = 0; i < grid.size(); ++i) add_face(i, grid.size(), grid.cells[i].outflow, grid.cells[i].vertex);
  });
}

}  // namespace kluft::transport
