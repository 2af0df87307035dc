#include "transport/draft.hpp"

namespace kluft::transport {
namespace {

using mesh::Mesh;
using mesh::next;
using mesh::previous;
using mesh::triangle_of;

class Drafter {
 public:
  Drafter(const flow::Solution& flow, const flow::Medium& rock, const Medium& medium, Layout layout)
      : mesh_(flow.mesh), field_(flow.field), medium_(medium), conductances_(mesh_, rock) {
    draft_.volumes = mesh::build_volumes(mesh_, {conductances_.barrier(), {}, layout == Layout::separate});
    draft_.cells.resize(draft_.volumes.count);
    draft_.walls.resize(draft_.volumes.count);
    extent_.resize(draft_.volumes.count);
    draft_.links.reserve(mesh_.corners() / 2 + 2 * mesh_.lines.size());
  }

  Draft run(const flow::Boundary& boundary) {
    for (int side = 0; side < mesh_.corners(); ++side) add_matrix(side);
    for (int line = 0; line < mesh_.line_count(); ++line) {
      if (mesh_.lines[line].is_fracture()) add_fracture(line);
    }
    for (std::size_t i = 0; i < draft_.cells.size(); ++i) {
      draft_.cells[i].centre = draft_.cells[i].centre / extent_[i];
      Wall& wall = draft_.walls[i];
      if (wall.length > 0) wall.distance = wall.area / wall.length / 2;
    }
    for (const flow::Inflow& inflow : field_.inflows) {
      Cell& cell = draft_.cells[flow::outer_volume(mesh_, draft_.volumes, inflow.line, inflow.end)];
      (inflow.flow > 0 ? cell.inflow : cell.outflow) += std::abs(inflow.flow);
    }
    draft_.condition.assign(draft_.cells.size(), -1);
    flow::for_each_open_volume(mesh_, draft_.volumes, boundary, [&](int volume, int piece, int /*vertex*/) {
      draft_.condition[volume] = boundary.pieces[piece].condition;
    });
    return std::move(draft_);
  }

 private:
  const Matrix& matrix(int corner) const { return medium_.matrix[mesh_.zone[triangle_of(corner)]]; }
  Tensor2 dispersion(int corner) const { return matrix(corner).dispersion(field_.velocity[triangle_of(corner)]); }

  void add_part(int volume, double storage, double extent, Vec2 centre, Vec2 vertex) {
    Cell& cell = draft_.cells[volume];
    cell.storage += storage;
    cell.centre += extent * centre;
    cell.vertex = vertex;
    extent_[volume] += extent;
  }

  // From the middle of a side to its triangle's centroid.
  Link face(int side) const {
    const Vec2 middle = mesh_.point(side) + 0.5 * mesh_.side_vector(side);
    const Vec2 inward = mesh_.centroid(triangle_of(side)) - middle;
    return {draft_.volumes.of_corner[side], draft_.volumes.of_corner[next(side)],
            cross(field_.velocity[triangle_of(side)], inward),
            matrix(side).disperses() ? mesh_.side_weight(side, dispersion(side)) : 0, middle + 0.5 * inward};
  }

  void add_matrix(int side) {
    const int volume = draft_.volumes.of_corner[side];
    const double area = mesh_.area(triangle_of(side)) / 3;
    const Vec2 centre = mesh_.point(side) + 7.0 / 36 * (mesh_.side_vector(side) - mesh_.side_vector(previous(side)));
    add_part(volume, matrix(side).capacity() * area, area, centre, mesh_.point(side));
    draft_.walls[volume].area += area;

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
    if (mesh_.on_fracture(side)) {
      const Vec2 along = normalized(mesh_.side_vector(side));
      draft_.wall_links.push_back({static_cast<int>(draft_.links.size()),
                                   dot(field_.velocity[triangle_of(side)], along),
                                   dot(along, dispersion(side) * along) / norm(mesh_.side_vector(side))});
    }
    draft_.links.push_back(link);
  }

  void add_fracture(int line) {
    const Segment segment = mesh_.segment(mesh_.lines[line]);
    const Fracture& fracture = medium_.fractures[mesh_.lines[line].trace];
    const double flow = field_.fracture_flow[line];
    const double half = segment.length() / 2;
    const std::array<int, 2> ends = draft_.volumes.of_line[line];
    draft_.links.push_back({ends[0], ends[1], flow, fracture.dispersion(flow) / segment.length(), segment.at(0.5)});
    const Vec2 normal = perpendicular(normalized(segment.b - segment.a));
    for (int end = 0; end < 2; ++end) {
      const int own = ends[end];
      const int junction = draft_.volumes.junction[mesh_.lines[line].end(end)];
      add_part(own, fracture.capacity() * half, fracture.water * half, segment.at(0.25 + 0.5 * end), segment.at(end));
      if (own != junction) draft_.walls[own].parent = junction;
      for (int flank = 0; flank < 2; ++flank) {
        const int corner = mesh_.corner_at(line, end, flank);
        if (corner < 0 || draft_.volumes.of_corner[corner] == own) continue;
        Wall& wall = draft_.walls[draft_.volumes.of_corner[corner]];
        if (wall.parent < 0 || conductances_.barrier()[line] == 0) wall.parent = own;
        wall.length += half;
        wall.diffusivity += half * dot(normal, dispersion(corner) * normal);
      }
    }
  }

  const Mesh& mesh_;
  const flow::Field& field_;
  const Medium& medium_;
  flow::Conductances conductances_;
  Draft draft_;
  std::vector<double> extent_;  // m², the weight of each cell's centre
};

}  // namespace

Grid build_grid(const flow::Solution& flow, const flow::Medium& rock, const flow::Boundary& boundary,
                const Medium& medium, Layout layout) {
  Draft draft = Drafter(flow, rock, medium, layout).run(boundary);
  const bool diffuses =
      std::any_of(draft.walls.begin(), draft.walls.end(), [](const Wall& w) { return w.diffusivity > 0; });
  if (layout == Layout::separate && diffuses) add_wall_layers(draft, complete(draft, boundary.openings).first_arrival);
  return complete(std::move(draft), boundary.openings);
}

}  // namespace kluft::transport
