#include "transport/grid_parts.hpp"

#include <utility>

namespace kluft::transport {
namespace {

// Upwinding disperses by itself, so this is the conductance that makes a steady profile exact (Scharfetter and Gummel
// 1969).
double fitted(double conductance, double flow) {
  return conductance > 0 && flow != 0 ? std::abs(flow) / std::expm1(std::abs(flow) / conductance) : conductance;
}

void attach_walls(GridParts& parts) {
  for (const Wall& wall : parts.walls) {
    const double conductance = wall.diffusivity / wall.distance;
    if (wall.passes_water) {
      parts.attachments[wall.sector] = {wall.cell, conductance};
    } else if (conductance > 0) {
      parts.links.push_back(
          {wall.sector, wall.cell, 0, conductance, parts.cells[wall.sector].vertex, Link::Kind::wall});
    }
  }
}

// Leaves the surplus of open volumes in `surplus`.
void exchange_with_parents(GridParts& parts, std::vector<double>& surplus) {
  std::vector<int> children(parts.cells.size(), 0);
  for (const Attachment& attachment : parts.attachments) {
    if (attachment.parent >= 0) ++children[attachment.parent];
  }
  for (int leaf = 0; leaf < std::ssize(children); ++leaf) {
    for (int i = leaf; children[i] == 0 && parts.attachments[i].parent >= 0; i = parts.attachments[i].parent) {
      const auto [parent, conductance, kind] = parts.attachments[i];
      const double flow = parts.condition[i] < 0 ? surplus[i] : 0;
      parts.links.push_back({i, parent, flow, kind == Link::Kind::wall ? fitted(conductance, flow) : conductance,
                             parts.cells[i].vertex, kind});
      surplus[parent] += flow;
      --children[parent];
      children[i] = -1;
    }
  }
}

// Gives each well that has water a cell in which that mixes, and returns them by opening. The bore's own volume is left
// out, as the closed forms of tracer tests do, so the cell has next to no storage.
std::vector<int> mix_in_wells(GridParts& parts, std::vector<double>& surplus, std::span<const flow::Opening> openings) {
  std::vector<int> wells(openings.size(), -1);
  for (int i = 0, cells = static_cast<int>(surplus.size()); i < cells; ++i) {
    const int opening = parts.condition[i];
    if (opening < 0 || !openings[opening].is_well || surplus[i] == 0) continue;
    const Cell wall = parts.cells[i];
    if (wells[opening] < 0) {
      wells[opening] = parts.add_cell({.centre = wall.vertex, .vertex = wall.vertex}, {}, opening);
      surplus.push_back(0);
    }
    parts.cells[wells[opening]].storage += 1e-4 * wall.storage;
    parts.links.push_back({i, wells[opening], surplus[i], 0, wall.vertex, Link::Kind::wall});
    surplus[wells[opening]] += std::exchange(surplus[i], 0.0);
  }
  for (std::size_t i = 0; i < openings.size(); ++i) {
    if (wells[i] >= 0 && openings[i].rate == 0.0) surplus[wells[i]] = 0;  // rather than rounding
  }
  return wells;
}

// Obtuse triangles can reverse a little flow where it can only go one way. That water is handed to the nearest volumes
// of the same condition, so that no solute leaves by the inlet.
void open_outline(GridParts& parts, std::vector<double>& surplus, std::span<const flow::Opening> openings) {
  std::vector<int> open;
  for (int i = 0; i < std::ssize(surplus); ++i) {
    if (parts.condition[i] >= 0) open.push_back(i);
  }
  for (const int i : open) {
    const int direction = openings[parts.condition[i]].direction;
    while (direction * surplus[i] > 0 && !openings[parts.condition[i]].is_well) {
      int nearest = -1;
      const auto distance = [&](int j) { return norm(parts.cells[j].vertex - parts.cells[i].vertex); };
      for (const int j : open) {
        if (parts.condition[j] != parts.condition[i] || direction * surplus[j] >= 0) continue;
        if (nearest < 0 || distance(j) < distance(nearest)) nearest = j;
      }
      if (nearest < 0) break;
      const double flow = direction * std::min(std::abs(surplus[i]), std::abs(surplus[nearest]));
      parts.links.push_back({i, nearest, flow, 0, parts.cells[i].vertex, Link::Kind::wall});
      surplus[i] -= flow;
      surplus[nearest] += flow;
    }
  }
  for (const int i : open) parts.add_port({i, parts.condition[i], -surplus[i]});
}

// Makes flows positive, and drops the rounding noise that would make a dead end seem swept.
void orient(GridParts& parts) {
  double discharge = 0;
  for (const Cell& cell : parts.cells) discharge += cell.inflow;
  const auto denoise = [&](double& flow) { flow = flow > 1e-15 * discharge ? flow : 0; };
  for (Cell& cell : parts.cells) {
    denoise(cell.inflow);
    denoise(cell.outflow);
  }
  std::erase_if(parts.ports, [&](const Port& port) { return !(std::abs(port.flow) > 1e-15 * discharge); });
  for (Link& link : parts.links) {
    if (link.flow < 0) std::swap(link.from, link.to);
    link.flow = std::abs(link.flow);
    denoise(link.flow);
  }
}

void release_with_water(GridParts& parts, const Sites& sites, std::span<const int> wells) {
  for (const auto& [cell, opening, flow] : parts.ports) {
    if (flow > 0 && sites.releases_at(opening)) parts.cells[cell].release += flow;
  }
  // Where a well only lets water through, the solute joins that water.
  const auto* chosen = std::get_if<AtOpening>(&sites.source);
  const int well = chosen != nullptr ? wells[chosen->number] : -1;
  if (well < 0 || parts.cells[well].inflow > 0 || parts.cells[well].outflow > 0) return;
  for (const Link& link : parts.links) parts.cells[well].release += link.from == well ? link.flow : 0;
}

// The cells that have some of `start`, and those that the rows of `onward` lead to from them.
std::vector<int> reachable_cells(const GridParts& parts, const linalg::Matrix& onward, double Cell::*start) {
  std::vector<int> cells;
  std::vector<bool> reached(onward.size(), false);
  const auto reach = [&](int i) {
    if (!reached[i]) cells.push_back(i);
    reached[i] = true;
  };
  for (int i = 0; i < onward.size(); ++i) {
    if (parts.cells[i].*start > 0) reach(i);
  }
  for (std::size_t done = 0; done < cells.size();) {
    const int i = cells[done++];
    for (int k = onward.starts[i]; k < onward.starts[i + 1]; ++k) reach(onward.columns[k]);
  }
  return cells;
}

// Solute that cannot leave has no steady state. Returns its share, and drops its cells unless that is all.
double drop_trapped(std::vector<int>& cells, const GridParts& parts) {
  std::vector<Link> reversed = parts.links;
  for (Link& link : reversed) std::swap(link.from, link.to);
  std::vector<bool> drains(parts.cells.size(), false);
  for (const int i : reachable_cells(parts, successors(parts.cells, reversed, true), &Cell::outflow)) drains[i] = true;
  std::array<double, 2> release{};  // trapped, and free
  for (const int i : cells) release[drains[i] ? 1 : 0] += parts.cells[i].release;
  if (release[1] == 0) return 1;
  std::erase_if(cells, [&](int i) { return !drains[i]; });
  return release[0] / (release[0] + release[1]);
}

// Front by front, with the flow's small cycles kept together. The cells of a front do not wait for each other, and
// sorting them by their number of inflows spares the processor a misprediction in each row of a sweep.
std::vector<int> in_downstream_order(std::vector<int> cells, const GridParts& parts) {
  const linalg::Matrix upstream = linalg::assemble(static_cast<int>(parts.cells.size()), [&](auto add) {
    for (const Link& link : parts.links) {
      if (link.flow > 0) add(link.to, link.from, 1.0);
    }
  });
  const std::vector<int> block = linalg::dependency_blocks(upstream);
  std::vector<std::array<int, 4>> keys;  // front, inflows, block, cell
  keys.reserve(cells.size());
  for (const int i : cells) keys.push_back({0, 0, block[i], i});
  std::sort(keys.begin(), keys.end());
  std::vector<int> front(block.size(), 0);
  std::vector<int> inflows(block.size(), 0);
  for (const auto& [unused, also_unused, own, i] : keys) {
    for (int k = upstream.starts[i]; k < upstream.starts[i + 1]; ++k) {
      if (block[upstream.columns[k]] != own) front[own] = std::max(front[own], front[block[upstream.columns[k]]] + 1);
      ++inflows[own];
    }
  }
  for (auto& key : keys) key = {front[key[2]], inflows[key[2]], key[2], key[3]};
  std::sort(keys.begin(), keys.end());
  std::transform(keys.begin(), keys.end(), cells.begin(), [](const auto& key) { return key[3]; });
  return cells;
}

}  // namespace

int GridParts::add_cell(const Cell& cell, Attachment attachment, int opening) {
  cells.push_back(cell);
  attachments.push_back(attachment);
  condition.push_back(opening);
  return static_cast<int>(cells.size()) - 1;
}

void GridParts::add_port(const Port& port) {
  (port.flow > 0 ? cells[port.cell].inflow : cells[port.cell].outflow) += std::abs(port.flow);
  ports.push_back(port);
}

std::vector<double> GridParts::surplus() const {
  std::vector<double> surplus(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) surplus[i] = cells[i].inflow - cells[i].outflow;
  for (const Link& link : links) {
    surplus[link.from] -= link.flow;
    surplus[link.to] += link.flow;
  }
  return surplus;
}

Grid complete(GridParts parts, std::span<const flow::Opening> openings, const Sites& sites, bool downstream) {
  std::vector<double> surplus = parts.surplus();
  attach_walls(parts);
  exchange_with_parents(parts, surplus);
  const std::vector<int> wells = mix_in_wells(parts, surplus, openings);
  open_outline(parts, surplus, openings);
  orient(parts);
  release_with_water(parts, sites, wells);

  std::vector<int> order = reachable_cells(parts, successors(parts.cells, parts.links, true), &Cell::release);
  const double trapped = sites.has_local_source() ? drop_trapped(order, parts) : 0;
  if (downstream) {
    order = in_downstream_order(std::move(order), parts);
  } else {
    std::sort(order.begin(), order.end());
  }
  std::vector<int> number(parts.cells.size(), -1);
  Grid grid{.links = std::move(parts.links), .volumes = std::move(parts.volumes), .trapped = trapped};
  grid.cells.reserve(order.size());
  for (const int i : order) {
    number[i] = grid.size();
    grid.cells.push_back(parts.cells[i]);
    grid.throughflow.push_back(parts.cells[i].inflow);
    grid.released += parts.cells[i].release;
  }
  const auto renumber = [&](int& volume) { volume = volume < 0 ? -1 : number[volume]; };
  for (int& volume : grid.volumes.of_corner) renumber(volume);
  for (int& volume : grid.volumes.junction) renumber(volume);
  for (auto& ends : grid.volumes.of_line) std::for_each(ends.begin(), ends.end(), renumber);
  for (Link& link : grid.links) {
    renumber(link.from);
    renumber(link.to);
  }
  for (const Link& link : grid.links) {
    if (link.to >= 0) grid.throughflow[link.to] += link.flow;  // clean water too
    if (link.to >= 0 && link.from < 0) grid.cells[link.to].inflow += link.flow;
  }
  std::erase_if(grid.links, [](const Link& link) { return link.from < 0 || link.to < 0; });

  for (int i = 0; i < grid.size(); ++i) {
    if (grid.cells[i].outflow > 0) grid.outflow.add(i, grid.cells[i].outflow / grid.released);
  }
  grid.outlets.resize(openings.size());
  for (const auto& [cell, opening, flow] : parts.ports) {
    if (flow < 0 && number[cell] >= 0) grid.outlets[opening].add(number[cell], -flow / grid.released);
  }
  for (const Observer& observer : sites.observers) {
    const auto* opening = std::get_if<AtOpening>(&observer.place);
    const int well = opening != nullptr ? wells[opening->number] : -1;
    Gauge& gauge = grid.observers.emplace_back();
    if (well >= 0 && number[well] >= 0) gauge.add(number[well], 1 / grid.released);
  }
  return grid;
}

linalg::Matrix successors(const std::vector<Cell>& cells, const std::vector<Link>& links, bool by_dispersion) {
  return linalg::assemble(static_cast<int>(cells.size()), [&](auto add) {
    for (const Link& link : links) {
      const bool disperses = by_dispersion && link.conductance > 0;
      if (link.flow > 0 || disperses) add(link.from, link.to, link.flow);
      if (disperses) add(link.to, link.from, 0.0);
    }
  });
}

}  // namespace kluft::transport
