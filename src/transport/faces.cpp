#include "transport/faces.hpp"

namespace kluft::transport {
namespace {

// The share of upwinding in the matrix where dispersion gives less. The mean alone would never damp a sawtooth.
constexpr double least_upwinding = 0.2;

// The fractures that bring water to each cell.
struct Tributaries {
  explicit Tributaries(const Grid& grid) : flow(grid.size(), 0.0), length(grid.size(), 0.0) {
    const auto brings = [](const Link& link) { return link.kind == Link::Kind::fracture && link.flow > 0; };
    upstream = linalg::assemble(grid.size(), [&](auto add) {
      for (const Link& link : grid.links) {
        if (brings(link)) add(link.to, link.from, link.flow);
      }
    });
    for (const Link& link : grid.links) {
      if (!brings(link)) continue;
      flow[link.to] += link.flow;
      length[link.to] += link.flow * grid.cells[link.from].length;
    }
    for (int i = 0; i < grid.size(); ++i) length[i] = flow[i] > 0 ? length[i] / flow[i] : 0;
  }

  linalg::Matrix upstream;
  std::vector<double> flow;
  std::vector<double> length;  // m, of their cells, in the mean by flow
};

// A face's value is c + ahead · (the next cell's − c) + behind · (c − the mean of the tributaries').
struct FaceWeights {
  double ahead = 0;
  double behind = 0;
};

// The concentration jumps where other water joins, so a neighbour counts only as far as its water is the same.
FaceWeights along_fracture(const Grid& grid, const Tributaries& tributaries, const Link& link) {
  const double own = grid.cells[link.from].length;
  const double next = grid.cells[link.to].length;
  if (own == 0) return {};
  const double unmixed_ahead = next > 0 ? std::min(link.flow / grid.throughflow[link.to], 1.0) : 0;
  const double unmixed_behind = std::min(tributaries.flow[link.from] / grid.throughflow[link.from], 1.0);
  // Either weight alone would give the linear value at the face. Above a half, they would amplify a ripple.
  const double ahead_alone = own / (own + next);
  const double behind_alone = own / (own + tributaries.length[link.from]);
  const double ahead = unmixed_ahead * std::min((1 - unmixed_behind / 3) * ahead_alone, 0.5);
  return {ahead, unmixed_behind * std::min((1 - ahead / ahead_alone) * behind_alone, 0.5)};
}

FaceWeights face_weights(const Grid& grid, const Tributaries& tributaries, const Link& link) {
  if (link.flow == 0 || link.kind == Link::Kind::wall) return {};
  if (link.kind == Link::Kind::fracture) return along_fracture(grid, tributaries, link);
  return {std::min(0.5, (1 - least_upwinding) / 2 + std::max(link.conductance, 0.0) / link.flow), 0};
}

}  // namespace

linalg::Matrix linear_operator(const Grid& grid) {
  const Tributaries tributaries(grid);
  const linalg::Matrix& upstream = tributaries.upstream;
  return linalg::assemble(grid.size(), [&](auto add) {
    for (int i = 0; i < grid.size(); ++i) add(i, i, grid.throughflow[i]);
    for (const Link& link : grid.links) {
      const auto [ahead, behind] = face_weights(grid, tributaries, link);
      const double conductance = link.conductance - ahead * link.flow;
      add(link.from, link.from, conductance);
      add(link.to, link.to, conductance);
      add(link.from, link.to, -conductance);
      add(link.to, link.from, -conductance - link.flow);
      for (int k = upstream.starts[link.from]; behind > 0 && k < upstream.starts[link.from + 1]; ++k) {
        const double flux = behind * link.flow * upstream.values[k] / tributaries.flow[link.from];
        add(link.from, link.from, flux);
        add(link.from, upstream.columns[k], -flux);
        add(link.to, link.from, -flux);
        add(link.to, upstream.columns[k], flux);
        add(upstream.columns[k], link.to, 0.0);  // orderings want a symmetric pattern
      }
    }
  });
}

std::vector<double> storage_of(const Grid& grid) {
  std::vector<double> storage(grid.size());
  for (int i = 0; i < grid.size(); ++i) storage[i] = grid.cells[i].storage;
  return storage;
}

}  // namespace kluft::transport
