#include "transport/draft.hpp"

namespace kluft::transport {
namespace {

// Upwinding disperses by itself, so this is the conductance that makes a steady profile exact (Scharfetter and Gummel
// 1969).
double fitted(double conductance, double flow) {
  return conductance > 0 && flow != 0 ? std::abs(flow) / std::expm1(std::abs(flow) / conductance) : conductance;
}

void attach_walls(Draft& draft) {
  for (const Wall& wall : draft.walls) {
    const double conductance = wall.diffusivity / wall.distance;
    if (wall.passes_water) {
      draft.attachments[wall.sector] = {wall.cell, conductance};
    } else if (conductance > 0) {
      draft.links.push_back(
          {wall.sector, wall.cell, 0, conductance, draft.cells[wall.sector].vertex, Link::Kind::wall});
    }
  }
}

// Leaves the surplus of open volumes in `surplus`.
void exchange_with_parents(Draft& draft, std::vector<double>& surplus) {
  std::vector<int> children(draft.cells.size(), 0);
  for (const Attachment& attachment : draft.attachments) {
    if (attachment.parent >= 0) ++children[attachment.parent];
  }
  for (int leaf = 0; leaf < std::ssize(children); ++leaf) {
    for (int i = leaf; children[i] == 0 && draft.attachments[i].parent >= 0; i = draft.attachments[i].parent) {
      const auto [parent, conductance, kind] = draft.attachments[i];
      const double flow = draft.condition[i] < 0 ? surplus[i] : 0;
      draft.links.push_back({i, parent, flow, kind == Link::Kind::wall ? fitted(conductance, flow) : conductance,
                             draft.cells[i].vertex, kind});
      surplus[parent] += flow;
      --children[parent];
      children[i] = -1;
    }
  }
}

// Obtuse triangles can reverse a little flow where it can only go one way. That water is handed to the nearest volumes
// of the same condition, so that no solute leaves by the inlet.
void open_outline(Draft& draft, std::vector<double>& surplus, std::span<const flow::Opening> openings) {
  std::vector<int> open;
  for (int i = 0; i < std::ssize(surplus); ++i) {
    if (draft.condition[i] >= 0) open.push_back(i);
  }
  for (const int i : open) {
    const int direction = openings[draft.condition[i]].direction;
    while (direction * surplus[i] > 0) {
      int nearest = -1;
      const auto distance = [&](int j) { return norm(draft.cells[j].vertex - draft.cells[i].vertex); };
      for (const int j : open) {
        if (draft.condition[j] != draft.condition[i] || direction * surplus[j] >= 0) continue;
        if (nearest < 0 || distance(j) < distance(nearest)) nearest = j;
      }
      if (nearest < 0) break;
      const double flow = direction * std::min(std::abs(surplus[i]), std::abs(surplus[nearest]));
      draft.links.push_back({i, nearest, flow, 0, draft.cells[i].vertex, Link::Kind::wall});
      surplus[i] -= flow;
      surplus[nearest] += flow;
    }
  }
  for (const int i : open) (surplus[i] > 0 ? draft.cells[i].outflow : draft.cells[i].inflow) += std::abs(surplus[i]);
}

// Makes flows positive, and drops the rounding noise that would make a dead end seem swept.
void orient(Draft& draft) {
  double discharge = 0;
  for (const Cell& cell : draft.cells) discharge += cell.inflow;
  const auto denoise = [&](double& flow) { flow = flow > 1e-15 * discharge ? flow : 0; };
  for (Cell& cell : draft.cells) {
    denoise(cell.inflow);
    denoise(cell.outflow);
  }
  for (Link& link : draft.links) {
    if (link.flow < 0) std::swap(link.from, link.to);
    link.flow = std::abs(link.flow);
    denoise(link.flow);
  }
}

std::vector<int> reachable_cells(const Draft& draft) {
  const linalg::Matrix onward = successors(draft.cells, draft.links, true);
  std::vector<int> cells;
  std::vector<bool> reached(onward.size(), false);
  const auto reach = [&](int i) {
    if (!reached[i]) cells.push_back(i);
    reached[i] = true;
  };
  for (int i = 0; i < onward.size(); ++i) {
    if (draft.cells[i].inflow > 0) reach(i);
  }
  for (std::size_t done = 0; done < cells.size();) {
    const int i = cells[done++];
    for (int k = onward.starts[i]; k < onward.starts[i + 1]; ++k) reach(onward.columns[k]);
  }
  return cells;
}

// Front by front, with the flow's small cycles kept together. The cells of a front do not wait for each other, and
// sorting them by their number of inflows spares the processor a misprediction in each row of a sweep.
std::vector<int> in_downstream_order(std::vector<int> cells, const Draft& draft) {
  const linalg::Matrix upstream = linalg::assemble(static_cast<int>(draft.cells.size()), [&](auto add) {
    for (const Link& link : draft.links) {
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

int Draft::add_cell(const Cell& cell, Attachment attachment, int opening) {
  cells.push_back(cell);
  attachments.push_back(attachment);
  condition.push_back(opening);
  return static_cast<int>(cells.size()) - 1;
}

std::vector<double> Draft::surplus() const {
  std::vector<double> surplus(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) surplus[i] = cells[i].inflow - cells[i].outflow;
  for (const Link& link : links) {
    surplus[link.from] -= link.flow;
    surplus[link.to] += link.flow;
  }
  return surplus;
}

Grid complete(Draft draft, std::span<const flow::Opening> openings, bool downstream) {
  std::vector<double> surplus = draft.surplus();
  attach_walls(draft);
  exchange_with_parents(draft, surplus);
  open_outline(draft, surplus, openings);
  orient(draft);

  std::vector<int> order = reachable_cells(draft);
  if (downstream) {
    order = in_downstream_order(std::move(order), draft);
  } else {
    std::sort(order.begin(), order.end());
  }
  std::vector<int> number(draft.cells.size(), -1);
  Grid grid{.links = std::move(draft.links), .volumes = std::move(draft.volumes)};
  grid.cells.reserve(order.size());
  for (const int i : order) {
    number[i] = grid.size();
    grid.cells.push_back(draft.cells[i]);
    grid.throughflow.push_back(draft.cells[i].inflow);
    grid.discharge += draft.cells[i].inflow;
  }
  const auto renumber = [&](int& volume) { volume = volume < 0 ? -1 : number[volume]; };
  for (int& volume : grid.volumes.of_corner) renumber(volume);
  for (int& volume : grid.volumes.junction) renumber(volume);
  for (auto& ends : grid.volumes.of_line) std::for_each(ends.begin(), ends.end(), renumber);
  for (Link& link : grid.links) {
    renumber(link.from);
    renumber(link.to);
  }
  std::erase_if(grid.links, [](const Link& link) { return link.from < 0 || link.to < 0; });
  for (const Link& link : grid.links) grid.throughflow[link.to] += link.flow;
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
