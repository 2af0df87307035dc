#include "transport/grid_parts.hpp"

namespace kluft::transport {
namespace {

struct Layers {
  int innermost = 0;  // its cell, at the wall; the others follow
  int count = 0;
  double first_width = 0;  // m
  double ratio = 2;        // of each width to the last
  double diffusivity = 0;  // m²/s, retarded
  double way = 0;          // m from the wall to the last one's value

  int cell(int layer) const { return innermost + layer; }
  double width(int layer) const { return first_width * std::pow(ratio, layer); }
  double thickness() const { return ratio == 1 ? count * first_width : (width(count) - first_width) / (ratio - 1); }
};

// The mesh's next vertex lies two depths from the wall. A grid that doubles up to there has a value at one depth, which
// is the sector's, and a face at 1 / √2 and at √2 depths. The layers fill the first part; the second is more than the
// sector has, so it borrows from the volumes behind it.
constexpr double layered_share = 1 / std::numbers::sqrt2;
// Behind it the mesh stops doubling. On an even mesh in one dimension, these two keep a half-space's uptake within 1.2
// % at all times. A longer way would ripple less in the tail, but is a skin that refining removes only slowly.
constexpr double borrowed_share = 0.44;  // rather than √2 − 1
constexpr double longer_way = 0.03;      // from the wall to the next vertex

// Storage takes along the part of a local source that lies in it.
void hand_over(Cell& from, Cell& to, double storage) {
  const double release = from.release > 0 ? from.release * storage / from.storage : 0;
  from.storage -= storage;
  to.storage += storage;
  from.release -= release;
  to.release += release;
}

// As many layers as doubling widths would give, with the ratio bent to fill `thickness` exactly. Neighbouring walls
// thus have nearly the same layers, and water that flows along them is not mixed.
void fit_into(Layers& layers, double thickness) {
  layers.count = static_cast<int>(std::lround(std::log2(thickness / layers.first_width + 1)));
  if (layers.count < 3) {
    layers.first_width = thickness / std::max(std::exp2(layers.count) - 1, 1.0);
    return;
  }
  for (int round = 0; round < 4; ++round)
    layers.ratio *= std::pow(thickness / layers.thickness(), 1 / (layers.count - 1.3));
}

// Distances between layers are geometric means of their widths, with which a geometric grid reproduces the uptake of a
// half-space almost exactly (Ingerman, Druskin and Knizhnerman 2000). `storage` is the whole sector's, before any
// peeling.
Layers peel(GridParts& parts, Wall& wall, double storage, double time, double leak) {
  constexpr int most_layers = 20;
  const double per_width = wall.share * storage / wall.depth;
  Layers layers{.innermost = static_cast<int>(parts.cells.size()), .diffusivity = wall.diffusivity / per_width};
  layers.first_width = std::max(std::sqrt(layers.diffusivity * time), std::ldexp(wall.depth, -most_layers));
  // Water that crosses the wall faster than solute diffuses through two layers leaves nothing to resolve.
  if (std::abs(leak) * 3 * layers.first_width > wall.diffusivity) return layers;
  fit_into(layers, layered_share * wall.depth);

  for (int layer = 0; layer < layers.count; ++layer) {
    const double distance = layers.width(layer) / (std::sqrt(layers.ratio) + (layer > 0 ? 0 : 1));
    const Cell cell{.centre = parts.cells[wall.cell].centre, .vertex = parts.cells[wall.sector].vertex};
    wall.cell = parts.add_cell(cell, {wall.cell, wall.diffusivity / distance}, parts.condition[wall.sector]);
    hand_over(parts.cells[wall.sector], parts.cells[wall.cell], per_width * layers.width(layer));
    layers.way += distance;
  }
  return layers;
}

struct Loan {
  int sector;
  int lender;
  double storage;
};

// Storage that water flushes faster than diffusion crosses it stays with its flow.
std::vector<Loan> plan_loans(const GridParts& parts) {
  std::vector<double> across(parts.cells.size(), 0.0);  // by sector: the conductance of a regular mesh behind it
  for (const Wall& wall : parts.walls) across[wall.sector] += wall.diffusivity / (2 * wall.depth);
  const auto is_sector = [&](int cell) { return across[cell] > 0; };
  std::vector<Loan> loans;
  std::vector<double> asked(parts.cells.size(), 1e-300);  // of each lender, which keeps half at least
  for (const Link& link : parts.links) {
    if (link.kind != Link::Kind::matrix || !(link.conductance > 0) || is_sector(link.from) == is_sector(link.to))
      continue;
    const int sector = is_sector(link.from) ? link.from : link.to;
    const int lender = link.from + link.to - sector;
    const double share = link.conductance / std::max(across[sector], link.conductance);
    // Diffusion crosses the sector, which is half a link deep, in a quarter of the link's time.
    const double stillness = link.conductance / (link.conductance + std::abs(link.flow) / 4);
    loans.push_back({sector, lender, borrowed_share * share * stillness * parts.cells[sector].storage});
    asked[lender] += loans.back().storage;
  }
  for (Loan& loan : loans) loan.storage *= std::min(1.0, parts.cells[loan.lender].storage / 2 / asked[loan.lender]);
  return loans;
}

// A layer that mixes with the next one much faster than it is flushed along the wall leaves its flow to that one.
void link_along_wall(GridParts& parts, const WallLink& wall, const Layers& from, const Layers& to) {
  constexpr double well_mixed = 0.02;  // the layer's time of diffusion, over that of flushing
  double gathered = 0;                 // m
  double spare = wall.spare_conductance;
  for (int layer = 0; layer < std::min(from.count, to.count); ++layer) {
    const double width = std::min(from.width(layer), to.width(layer));
    const double flushing =
        (std::abs(wall.velocity) + wall.diffusivity) * width / parts.cells[from.cell(layer)].storage;
    gathered += width;
    if (flushing * square(width) / from.diffusivity < well_mixed && layer + 1 < std::min(from.count, to.count))
      continue;
    Link& main = parts.links[wall.link];
    const Link share{from.cell(layer), to.cell(layer), wall.velocity * gathered,
                     std::min(spare, wall.diffusivity * gathered),
                     0.5 * (parts.cells[main.from].vertex + parts.cells[main.to].vertex)};
    main.flow -= share.flow;
    main.conductance -= share.conductance;
    spare -= share.conductance;
    parts.links.push_back(share);
    gathered = 0;
  }
}

}  // namespace

void add_wall_layers(GridParts& parts, double time) {
  const std::vector<double> surplus = parts.surplus();
  const std::vector<Loan> loans = plan_loans(parts);
  const std::size_t cells = parts.cells.size();
  std::vector<double> storage(cells);
  for (std::size_t i = 0; i < cells; ++i) storage[i] = parts.cells[i].storage;
  std::vector<Layers> layers(parts.walls.size());
  std::vector<double> layered(cells, 0.0);  // the share of each sector
  for (std::size_t i = 0; i < layers.size(); ++i) {
    Wall& wall = parts.walls[i];
    if (!(wall.diffusivity > 0 && storage[wall.sector] > 0)) continue;
    const double leak = wall.passes_water && parts.condition[wall.sector] < 0 ? surplus[wall.sector] : 0;
    layers[i] = peel(parts, wall, storage[wall.sector], time, leak);
    layered[wall.sector] += layers[i].count > 0 ? wall.share : 0;
  }
  std::vector<double> borrowed(cells, 0.0);
  for (const auto& [sector, lender, amount] : loans) {
    borrowed[sector] += layered[sector] * amount;
    hand_over(parts.cells[lender], parts.cells[sector], layered[sector] * amount);
  }
  std::vector<double> way(cells, 0.0);  // from the wall to a sector's value, as a share of that to the next vertex
  for (std::size_t i = 0; i < layers.size(); ++i) {
    Wall& wall = parts.walls[i];
    if (const int count = layers[i].count; count > 0) {
      const double rest = wall.depth * (1 + borrowed[wall.sector] / storage[wall.sector]) - layers[i].thickness();
      wall.distance = std::sqrt(rest * layers[i].width(count - 1));
    }
    if (!(wall.diffusivity > 0 && storage[wall.sector] > 0)) continue;
    const double borrowing = borrowed[wall.sector] / (borrowed_share * storage[wall.sector]);
    way[wall.sector] += wall.share * ((layers[i].way + wall.distance) / (2 * wall.depth) - longer_way * borrowing);
  }

  // The mesh's conductances assume that a sector's value lies on the wall, but part of that way is now counted there.
  constexpr double least_way_left = 0.25;  // between two sectors whose values lie near the middle of the gap
  std::vector<bool> along_wall(parts.links.size(), false);
  for (const WallLink& wall : parts.wall_links) along_wall[wall.link] = true;
  for (std::size_t i = 0; i < parts.links.size(); ++i) {
    Link& link = parts.links[i];
    if (!along_wall[i] && link.conductance > 0)
      link.conductance /= std::max(1 - way[link.from] - way[link.to], least_way_left);
  }
  for (const WallLink& wall : parts.wall_links) {
    link_along_wall(parts, wall, layers[wall.walls[0]], layers[wall.walls[1]]);
  }
}

}  // namespace kluft::transport
