#include <utility>

#include "flow/wells.hpp"
#include "transport/earliest.hpp"
#include "transport/grid_parts.hpp"

namespace kluft::transport {
namespace {

using mesh::Mesh;
using mesh::next;
using mesh::previous;
using mesh::triangle_of;

class GridBuilder {
 public:
  GridBuilder(const flow::Solution& flow, const flow::Medium& rock, const Medium& medium, Layout layout)
      : mesh_(flow.mesh),
        field_(flow.field),
        medium_(medium),
        conductances_(mesh_, rock),
        separate_(layout == Layout::separate) {
    parts_.volumes = mesh::build_volumes(mesh_, {conductances_.barrier(), {}, separate_});
    parts_.cells.resize(parts_.volumes.count);
    parts_.attachments.resize(parts_.volumes.count);
    parts_.condition.assign(parts_.volumes.count, -1);
    walls_of_.resize(parts_.volumes.count, {-1, -1});
    extent_.resize(parts_.volumes.count);
    parts_.links.reserve(mesh_.corners() / 2 + 2 * mesh_.lines.size());
  }

  GridParts run(const flow::Boundary& boundary) {
    separate_branches();
    for (int line = 0; line < mesh_.line_count(); ++line) {
      if (mesh_.lines[line].is_fracture()) add_walls(line);
    }
    for (int side = 0; side < mesh_.corners(); ++side) add_matrix(side);
    for (int line = 0; line < mesh_.line_count(); ++line) {
      if (mesh_.lines[line].is_fracture()) add_fracture(line);
    }
    for (std::size_t i = 0; i < parts_.cells.size(); ++i) parts_.cells[i].centre = parts_.cells[i].centre / extent_[i];
    share_sectors();
    for (const flow::Inflow& inflow : field_.inflows) {
      parts_.add_port(
          {flow::outer_volume(mesh_, parts_.volumes, inflow.line, inflow.end), inflow.condition, inflow.flow});
    }
    flow::for_each_open_volume(mesh_, parts_.volumes, boundary, [&](int volume, int piece, int /*vertex*/) {
      parts_.condition[volume] = boundary.pieces[piece].condition;
    });
    parts_.volumes.of_line = std::move(halves_);
    return std::move(parts_);
  }

 private:
  const Matrix& matrix(int corner) const { return medium_.matrix[mesh_.zone[triangle_of(corner)]]; }
  Tensor2 dispersion(int corner) const { return matrix(corner).dispersion(field_.velocity[triangle_of(corner)]); }

  void add_part(int volume, double storage, double extent, Vec2 centre, Vec2 vertex) {
    Cell& cell = parts_.cells[volume];
    cell.storage += storage;
    cell.centre += extent * centre;
    cell.vertex = vertex;
    extent_[volume] += extent;
  }

  // From the middle of a side to its triangle's centroid.
  Link face(int side) const {
    const Vec2 middle = mesh_.point(side) + 0.5 * mesh_.side_vector(side);
    const Vec2 inward = mesh_.centroid(triangle_of(side)) - middle;
    return {parts_.volumes.of_corner[side], parts_.volumes.of_corner[next(side)],
            cross(field_.velocity[triangle_of(side)], inward),
            matrix(side).disperses() ? mesh_.side_weight(side, dispersion(side)) : 0, middle + 0.5 * inward};
  }

  // Three conductances in a ring stay dissipative while each is at least minus the other two in series.
  double spare_conductance(int side) const {
    if (!matrix(side).disperses()) return 0;
    const auto weight = [&](int of) { return mesh_.side_weight(of, dispersion(side)); };
    const double product = weight(next(side)) * weight(previous(side));
    const double needed = product < 0 ? -product / (weight(next(side)) + weight(previous(side))) : 0;
    return std::max(weight(side) - needed, 0.0);
  }

  void add_matrix(int side) {
    const int volume = parts_.volumes.of_corner[side];
    const double area = mesh_.area(triangle_of(side)) / 3;
    const Vec2 centre = mesh_.point(side) + 7.0 / 36 * (mesh_.side_vector(side) - mesh_.side_vector(previous(side)));
    add_part(volume, matrix(side).capacity() * area, area, centre, mesh_.point(side));

    const bool shared = mesh_.twin[side] >= 0 && !mesh_.on_fracture(side);
    if (shared && mesh_.twin[side] < side) return;
    Link link = face(side);
    if (shared) {
      const Link other = face(mesh_.twin[side]);
      const double flows = std::abs(link.flow) + std::abs(other.flow);
      link.at += (flows > 0 ? std::abs(other.flow) / flows : 0.5) * (other.at - link.at);
      link.flow -= other.flow;
      link.conductance += other.conductance;
    }
    if (separate_ && mesh_.on_fracture(side)) {
      const Vec2 along = normalized(mesh_.side_vector(side));
      parts_.wall_links.push_back({static_cast<int>(parts_.links.size()),
                                   {wall_at(side, side), wall_at(side, next(side))},
                                   dot(field_.velocity[triangle_of(side)], along),
                                   dot(along, dispersion(side) * along) / norm(mesh_.side_vector(side)),
                                   spare_conductance(side)});
    }
    parts_.links.push_back(link);
  }

  // Where three or more branches meet, each keeps its own half line. Mixed at the junction, a stagnant branch would
  // lend its walls to the flowing ones, which delays the solute in proportion to the mesh size.
  void separate_branches() {
    halves_ = parts_.volumes.of_line;
    std::vector<int> branches(parts_.volumes.count, 0);
    for (const auto& ends : halves_) {
      for (const int volume : ends) {
        if (volume >= 0) ++branches[volume];
      }
    }
    for (auto& ends : halves_) {
      for (int& cell : ends) {
        if (separate_ && cell >= 0 && branches[cell] > 2)
          cell = parts_.add_cell({}, {cell, 0, Link::Kind::fracture}, -1);
      }
    }
    extent_.resize(parts_.cells.size());
  }

  // Of the sector at one corner of a side that lies on a fracture.
  int wall_at(int side, int corner) const {
    const int line = mesh_.line_of[side];
    const int cell = halves_[line][mesh_.lines[line].a == mesh_.vertex[corner] ? 0 : 1];
    const auto [first, second] = walls_of_[parts_.volumes.of_corner[corner]];
    return parts_.walls[first].cell == cell ? first : second;
  }

  void add_walls(int line) {
    const Segment segment = mesh_.segment(mesh_.lines[line]);
    const Vec2 normal = perpendicular(normalized(segment.b - segment.a));
    const double half = segment.length() / 2;
    for (int end = 0; end < 2; ++end) {
      for (int flank = 0; flank < 2; ++flank) {
        const int corner = mesh_.corner_at(line, end, flank);
        const int own = halves_[line][end];
        if (corner < 0 || parts_.volumes.of_corner[corner] == own) continue;
        std::array<int, 2>& walls = walls_of_[parts_.volumes.of_corner[corner]];
        int& wall = walls[0] < 0 || parts_.walls[walls[0]].cell == own ? walls[0] : walls[1];
        if (wall < 0) {
          wall = static_cast<int>(parts_.walls.size());
          parts_.walls.push_back({parts_.volumes.of_corner[corner], own});
          wall_flow_.push_back(conductances_.barrier()[line] != 0 ? -1 : std::abs(field_.fracture_flow[line]));
        }
        parts_.walls[wall].length += half;
        parts_.walls[wall].diffusivity += half * dot(normal, dispersion(corner) * normal);
      }
    }
  }

  // A sector exchanges its water with the branch that carries more, and rather with a conduit than with a barrier.
  void share_sectors() {
    for (const auto [first, second] : walls_of_) {
      if (first < 0) continue;
      const double length = parts_.walls[first].length + (second < 0 ? 0 : parts_.walls[second].length);
      const int wet = second >= 0 && wall_flow_[second] > wall_flow_[first] ? second : first;
      for (const int number : {first, second}) {
        if (number < 0) continue;
        Wall& wall = parts_.walls[number];
        wall.depth = extent_[wall.sector] / length;
        wall.distance = wall.depth / 2;
        wall.share = wall.length / length;
        wall.passes_water = number == wet;
      }
    }
  }

  void add_fracture(int line) {
    constexpr double junction_share = 1.0 / 16;  // of a branch's half line, since every cell needs some storage
    const Segment segment = mesh_.segment(mesh_.lines[line]);
    const Fracture& fracture = medium_.fractures[mesh_.lines[line].trace];
    const double flow = field_.fracture_flow[line];
    const double half = segment.length() / 2;
    double distance = segment.length();  // between the values of its two cells
    for (int end = 0; end < 2; ++end) {
      const int own = halves_[line][end];
      const int joined = parts_.volumes.of_line[line][end];
      const int junction = parts_.volumes.junction[mesh_.lines[line].end(end)];
      const double lent = own != joined ? junction_share * half : 0;
      add_part(own, fracture.capacity() * (half - lent), fracture.water * half, segment.at(0.25 + 0.5 * end),
               segment.at(end));
      parts_.cells[own].length += half;
      parts_.cells[own].in_fracture = parts_.cells[joined].in_fracture = true;
      if (joined != junction) parts_.attachments[joined].parent = junction;
      if (own == joined) continue;
      add_part(joined, fracture.capacity() * lent, fracture.water * lent, segment.at(end), segment.at(end));
      parts_.attachments[own].conductance = fracture.dispersion(flow) / (half / 2);
      distance -= half / 2;
    }
    parts_.links.push_back({halves_[line][0], halves_[line][1], flow, fracture.dispersion(flow) / distance,
                            segment.at(0.5), Link::Kind::fracture});
  }

  const Mesh& mesh_;
  const flow::Field& field_;
  const Medium& medium_;
  flow::Conductances conductances_;
  bool separate_;
  GridParts parts_;
  std::vector<std::array<int, 2>> walls_of_;  // by sector
  std::vector<double> wall_flow_;             // m²/s along the fracture, by wall
  std::vector<std::array<int, 2>> halves_;    // by line: the cells of its halves
  std::vector<double> extent_;                // m², the weight of each cell's centre
};

// Calls `visit(cell, weight)` for the cells that share each spot.
template <class Visit>
void for_each_cell_of(std::span<const mesh::Spot> spots, const mesh::Volumes& volumes, Visit visit) {
  for (const mesh::Spot& spot : spots) {
    for (int k = 0; k < (spot.in_fracture ? 2 : 3); ++k) {
      const int cell = spot.in_fracture ? volumes.of_line[spot.index][k] : volumes.of_corner[3 * spot.index + k];
      if (cell >= 0) visit(cell, spot.weight * spot.shares[k]);
    }
  }
}

void add_observers(Grid& grid, const Sites& sites, const flow::Solution& flow) {
  for (std::size_t i = 0; i < sites.observers.size(); ++i) {
    const auto* bore = std::get_if<mesh::Bore>(&sites.observers[i].place);
    if (bore == nullptr) continue;
    for_each_cell_of(flow::spots_by_flow(flow.mesh, flow.field, *bore), grid.volumes,
                     [&](int cell, double weight) { grid.observers[i].add(cell, weight / grid.released); });
  }
}

}  // namespace

std::vector<Gauge> Grid::gauges() const {
  std::vector<Gauge> all{outflow};
  std::copy_if(outlets.begin(), outlets.end(), std::back_inserter(all),
               [](const Gauge& outlet) { return !outlet.cells.empty(); });
  if (all.size() == 2) all.pop_back();
  all.insert(all.end(), observers.begin(), observers.end());
  return all;
}

void Grid::scale_release(double factor) {
  for (Cell& cell : cells) cell.release *= factor;
  released *= factor;
  const auto rescale = [&](Gauge& gauge) {
    for (double& weight : gauge.weights) weight /= factor;
  };
  rescale(outflow);
  std::for_each(outlets.begin(), outlets.end(), rescale);
  std::for_each(observers.begin(), observers.end(), rescale);
}

Grid build_grid(const flow::Solution& flow, const flow::Medium& rock, const flow::Boundary& boundary,
                const Medium& medium, const Sites& sites, const GridRules& rules) {
  GridParts parts = GridBuilder(flow, rock, medium, rules.layout).run(boundary);
  for_each_cell_of(source_spots(sites, flow, medium), parts.volumes,
                   [&](int cell, double weight) { parts.cells[cell].release += weight; });
  const bool diffuses =
      std::any_of(parts.walls.begin(), parts.walls.end(), [](const Wall& w) { return w.diffusivity > 0; });
  const bool layered = rules.layered && diffuses;
  Grid plain = complete(layered ? GridParts(parts) : std::exchange(parts, {}), boundary.openings, sites, true);
  if (plain.cells.empty()) return plain;
  add_observers(plain, sites, flow);
  plain.first_arrival = sites.has_local_source() ? first_local_arrival(plain) : first_arrival(plain);
  plain.onset = onset(plain, rules.decay);
  if (!layered) return plain;

  // The uptake of layers whose first is w thick is off by about w² / 12 D t. That is 0.2 % at the onset. What survives
  // decay is the exponential of the uptake at t = 1 / λ, which must then be nine times as accurate.
  constexpr double first_layer = 0.15;
  const double shortest = std::min(plain.onset, 1 / (9 * rules.decay));
  add_wall_layers(parts, square(first_layer) * shortest / rules.refinement);
  Grid grid = complete(std::move(parts), boundary.openings, sites, rules.downstream);
  add_observers(grid, sites, flow);
  grid.first_arrival = plain.first_arrival;
  grid.onset = plain.onset;
  return grid;
}

}  // namespace kluft::transport
