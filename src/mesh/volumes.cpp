#include "mesh/volumes.hpp"

#include "core/disjoint_sets.hpp"

namespace kluft::mesh {
namespace {

// Gives sets consecutive numbers, in the order in which they are first asked for.
class Numbering {
 public:
  explicit Numbering(std::size_t items) : number_(items, -1) {}

  int operator()(int set, int& count) {
    if (number_[set] < 0) number_[set] = count++;
    return number_[set];
  }

 private:
  std::vector<int> number_;
};

bool is_sealed(const Mesh& mesh, const VolumeRules& rules, int corner) {
  return !rules.sealed.empty() && rules.sealed[mesh.zone[triangle_of(corner)]] != 0;
}

struct Sectors {
  int count = 0;
  std::vector<int> of_corner;
};

Sectors find_sectors(const Mesh& mesh, const VolumeRules& rules) {
  const auto open = [&](int side) {
    return mesh.twin[side] >= 0 && !mesh.on_fracture(side) &&
           is_sealed(mesh, rules, side) == is_sealed(mesh, rules, mesh.twin[side]);
  };
  Sectors sectors{0, std::vector<int>(mesh.corners(), -1)};
  std::vector<int>& label = sectors.of_corner;
  for (int start = 0; start < mesh.corners(); ++start) {
    if (label[start] >= 0) continue;
    label[start] = sectors.count++;
    for (int c = start; open(c) && label[next(mesh.twin[c])] < 0;) {  // clockwise
      c = next(mesh.twin[c]);
      label[c] = label[start];
    }
    for (int c = start; open(previous(c)) && label[mesh.twin[previous(c)]] < 0;) {  // anticlockwise
      c = mesh.twin[previous(c)];
      label[c] = label[start];
    }
  }
  return sectors;
}

}  // namespace

Volumes build_volumes(const Mesh& mesh, const VolumeRules& rules) {
  const Sectors sectors = find_sectors(mesh, rules);
  std::vector<bool> has_barrier(mesh.points.size(), false);
  for (int i = 0; i < mesh.line_count(); ++i) {
    if (rules.barrier[i] != 0) has_barrier[mesh.lines[i].a] = has_barrier[mesh.lines[i].b] = true;
  }

  // The items are the sectors, then the vertices' junctions, then the lines' ends.
  const auto junction_item = [&](int v) { return sectors.count + v; };
  const auto end_item = [&](int line, int end) {
    return junction_item(static_cast<int>(mesh.points.size())) + 2 * line + end;
  };
  const int items = end_item(mesh.line_count(), 0);
  DisjointSets joined(items);
  for (int i = 0; i < mesh.line_count(); ++i) {
    for (int end = 0; end < 2 && mesh.lines[i].is_fracture(); ++end) {
      const int v = mesh.lines[i].end(end);
      if (rules.barrier[i] != 0 || !has_barrier[v]) joined.unite(end_item(i, end), junction_item(v));
      for (int flank = 0; flank < 2 && rules.barrier[i] == 0; ++flank) {
        const int corner = mesh.corner_at(i, end, flank);
        if (corner >= 0 && !is_sealed(mesh, rules, corner)) joined.unite(end_item(i, end), sectors.of_corner[corner]);
      }
    }
  }

  Volumes volumes{.of_corner = std::vector<int>(mesh.corners()),
                  .of_line = std::vector<std::array<int, 2>>(mesh.lines.size(), {-1, -1}),
                  .junction = std::vector<int>(mesh.points.size(), -1)};
  Numbering number_joined(items);
  Numbering number_alone(rules.separate_fractures ? sectors.count : 0);
  const auto volume_of = [&](int item) { return number_joined(joined.find(item), volumes.count); };
  for (int c = 0; c < mesh.corners(); ++c) {
    const int sector = sectors.of_corner[c];
    volumes.of_corner[c] = rules.separate_fractures ? number_alone(sector, volumes.count) : volume_of(sector);
    if (!mesh.on_fracture(c)) continue;
    const int i = mesh.line_of[c];
    for (int end = 0; end < 2; ++end) {
      volumes.of_line[i][end] = volume_of(end_item(i, end));
      volumes.junction[mesh.lines[i].end(end)] = volume_of(junction_item(mesh.lines[i].end(end)));
    }
  }
  return volumes;
}

}  // namespace kluft::mesh
