#include "analysis/connectivity_index.hpp"

#include <numeric>

#include "statistics/sample.hpp"

namespace kluft::analysis {
namespace {

using network::axes;
using network::Lattice;

/// Lets a support end on the boundary, and a lag be a whole number of supports, despite rounding.
constexpr double slack = 1e-6;

std::vector<int> order_by_cluster(const Connectivity& connectivity) {
  std::vector<int> order(connectivity.cluster_of.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return connectivity.cluster_of[a] < connectivity.cluster_of[b]; });
  return order;
}

/// The clusters that touch each cell, as linked lists in descending order.
class Occupancy {
 public:
  Occupancy(const Connectivity& connectivity, const std::vector<int>& order, const Lattice& lattice)
      : heads_(lattice.size(), none) {
    for (const int item : order) {
      const auto mark = [&, cluster = connectivity.cluster_of[item]](std::size_t cell, const auto& /*piece*/) {
        if (heads_[cell] != none && links_[heads_[cell]].cluster == cluster) return;
        links_.push_back({cluster, heads_[cell]});
        heads_[cell] = static_cast<int>(links_.size()) - 1;
      };
      if (connectivity.network.dimension == 3) {
        lattice.for_each_piece(connectivity.network.fractures[item].corners, mark);
        continue;
      }
      const std::vector<Vec2>& points = connectivity.network.traces[item].points;
      for (std::size_t i = 1; i < points.size(); ++i) lattice.for_each_piece(Segment{points[i - 1], points[i]}, mark);
    }
  }

  bool shares(std::size_t cell, const Occupancy& other, std::size_t other_cell) const {
    int mine = heads_[cell];
    int theirs = other.heads_[other_cell];
    while (mine != none && theirs != none) {
      const int difference = links_[mine].cluster - other.links_[theirs].cluster;
      if (difference == 0) return true;
      if (difference > 0) {
        mine = links_[mine].next;
      } else {
        theirs = other.links_[theirs].next;
      }
    }
    return false;
  }

 private:
  static constexpr int none = -1;
  struct Link {
    int cluster;
    int next;
  };
  std::vector<int> heads_;
  std::vector<Link> links_;
};

std::vector<bool> cells_in(const Rock& rock, const Lattice& lattice, double clearance) {
  std::vector<bool> inside(lattice.size());
  for (std::size_t cell = 0; cell < inside.size(); ++cell)
    inside[cell] = rock.holds(lattice.cell(cell).centre(), clearance);
  return inside;
}

Lattice lattice_about(Vec3 source, double support, const Box3& box) {
  Box3 covered = box;
  Lattice::Index counts{1, 1, 1};
  for (int axis = 0; axis < 3; ++axis) {
    const auto along = axes[axis];
    if (box.size().*along == 0) continue;
    const double below = std::max(0.0, std::floor((source - box.min).*along / support - 0.5 + slack));
    const double above = std::max(0.0, std::floor((box.max - source).*along / support - 0.5 + slack));
    covered.min.*along = source.*along - (below + 0.5) * support;
    covered.max.*along = source.*along + (above + 0.5) * support;
    counts[axis] = static_cast<int>(below + above) + 1;
  }
  return {covered, counts};
}

}  // namespace

bool Rock::holds(Vec3 point, double clearance) const {
  if (!region) return box.grown(-clearance).contains(point);
  return region->contains({point.x, point.y}) &&
         !(clearance > 0 && region->near_boundary({point.x, point.y}, clearance));
}

StationaryIndex::StationaryIndex(const Rock& rock, double support, double guard, const std::vector<Vec3>& offsets)
    : offsets_(offsets.size()) {
  const Lattice base = Lattice::of_cubes(rock.box, support);
  const auto layer_at = [&](Vec3 shift) -> Layer& {
    for (Layer& layer : layers_) {
      if (norm(layer.shift - shift) < slack * support) return layer;
    }
    const Lattice lattice({base.box().min + shift, base.box().max + shift}, base.counts());
    layers_.push_back({shift, lattice, cells_in(rock, lattice, guard + (0.5 - 2 * slack) * support)});
    return layers_.back();
  };
  layer_at({});
  for (std::size_t number = 0; number < offsets.size(); ++number) {
    Offset offset{number};
    Vec3 shift = offsets[number];
    for (int axis = 0; axis < 3; ++axis) {
      const double steps = std::round(shift.*axes[axis] / support);
      shift.*axes[axis] -= steps * support;
      offset.steps[axis] = static_cast<int>(std::clamp(steps, -1e9, 1e9));
    }
    layer_at(shift).offsets.push_back(offset);
  }
}

template <class Visit>
void StationaryIndex::for_each_pair(const Layer& layer, const Offset& offset, Visit visit) const {
  const Lattice& lattice = layer.lattice;
  const auto first = [&](int axis) { return std::max(0, -offset.steps[axis]); };
  const auto last = [&](int axis) { return lattice.counts()[axis] - std::max(0, offset.steps[axis]); };
  for (int k = first(2); k < last(2); ++k) {
    for (int j = first(1); j < last(1); ++j) {
      for (int i = first(0); i < last(0); ++i) {
        const std::size_t from = lattice.number({i, j, k});
        const std::size_t to = lattice.number({i + offset.steps[0], j + offset.steps[1], k + offset.steps[2]});
        if (layers_.front().usable[from] && layer.usable[to]) visit(from, to);
      }
    }
  }
}

std::vector<double> StationaryIndex::pairs() const {
  std::vector<double> counts(offsets_);
  for (const Layer& layer : layers_) {
    for (const Offset& offset : layer.offsets) {
      for_each_pair(layer, offset, [&](std::size_t, std::size_t) { ++counts[offset.number]; });
    }
  }
  return counts;
}

std::vector<double> StationaryIndex::evaluate(const Connectivity& connectivity) const {
  const std::vector<int> order = order_by_cluster(connectivity);
  const Occupancy base(connectivity, order, layers_.front().lattice);
  std::vector<double> shares(offsets_);
  for (const Layer& layer : layers_) {
    const bool is_base = &layer == &layers_.front();
    const auto shifted = is_base ? std::nullopt : std::optional<Occupancy>({connectivity, order, layer.lattice});
    const Occupancy& targets = shifted ? *shifted : base;
    for (const Offset& offset : layer.offsets) {
      double all = 0;
      double connected = 0;
      for_each_pair(layer, offset, [&](std::size_t from, std::size_t to) {
        ++all;
        if ((is_base && from == to) || base.shares(from, targets, to)) ++connected;
      });
      shares[offset.number] = all > 0 ? connected / all : not_a_number;
    }
  }
  return shares;
}

IndexField::IndexField(const Rock& rock, double support, Vec3 source)
    : lattice_(lattice_about(source, support, rock.box)),
      usable_(cells_in(rock, lattice_, 0)),
      source_(lattice_.number(lattice_.index(source))) {
  usable_[source_] = true;
}

std::vector<std::size_t> IndexField::evaluate(const Connectivity& connectivity) const {
  const Occupancy occupancy(connectivity, order_by_cluster(connectivity), lattice_);
  std::vector<std::size_t> connected;
  for (std::size_t cell = 0; cell < lattice_.size(); ++cell) {
    if (cell == source_ || (usable_[cell] && occupancy.shares(source_, occupancy, cell))) connected.push_back(cell);
  }
  return connected;
}

std::vector<double> mean_over_directions(const std::vector<double>& tau, std::size_t lags) {
  std::vector<statistics::Moments> by_lag(lags);
  for (std::size_t i = 0; i < tau.size(); ++i) by_lag[i % lags].add(tau[i]);
  std::vector<double> means(lags);
  std::transform(by_lag.begin(), by_lag.end(), means.begin(), [](const auto& moments) { return moments.mean(); });
  return means;
}

}  // namespace kluft::analysis
