#include "network/centres.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <functional>
#include <numeric>

namespace kluft::network {
namespace {

constexpr double max_cells = 2e7;

class NonHomogeneous : public CentreModel {
 public:
  /// `mean` is that of `field` over the box, and `peak` bounds it everywhere.
  NonHomogeneous(int dimension, std::function<double(Vec3)> field, double mean, double peak)
      : dimension_(dimension), field_(std::move(field)), mean_(mean), peak_(peak) {
    if (!(peak_ < 1e4 * mean_)) throw InputError("the intensity's peak must be under 10,000 times its mean in the box");
  }

  std::vector<Vec3> draw(const Box3& zone, double density, Random& random) const override {
    std::vector<Vec3> centres;
    for (auto left = random.poisson(density * ceiling() * content(zone, dimension_)); left > 0; --left) {
      const Vec3 point = uniform_point(zone, random);
      if (random.uniform() * peak_ < field_(point)) centres.push_back(point);
    }
    return centres;
  }
  double relative_intensity(Vec3 point) const override { return field_(point) / mean_; }
  double ceiling() const override { return peak_ / mean_; }

 private:
  int dimension_;
  std::function<double(Vec3)> field_;
  double mean_;
  double peak_;
};

class Clustered : public CentreModel {
 public:
  Clustered(int dimension, double parents, double radius, ClusterKernel kernel)
      : dimension_(dimension), parents_(parents), radius_(radius), kernel_(kernel) {}

  Box3 nursery(const Box3& zone) const {
    return flattened(zone.grown(kernel_ == ClusterKernel::ball ? radius_ : 5 * radius_), dimension_);
  }

  std::vector<Vec3> draw(const Box3& zone, double density, Random& random) const override {
    std::vector<Vec3> centres;
    const Box3 around = nursery(zone);
    for (auto parents = random.poisson(parents_ * content(around, dimension_)); parents > 0; --parents) {
      const Vec3 parent = uniform_point(around, random);
      for (auto daughters = random.poisson(density / parents_); daughters > 0; --daughters) {
        const Vec3 point = parent + radius_ * offset(random);
        if (zone.contains(point)) centres.push_back(point);
      }
    }
    return centres;
  }

 private:
  Vec3 offset(Random& random) const {
    if (kernel_ == ClusterKernel::gaussian) {
      return {random.normal(), random.normal(), dimension_ == 3 ? random.normal() : 0};
    }
    while (true) {
      const Vec3 point = uniform_point(flattened({{-1, -1, -1}, {1, 1, 1}}, dimension_), random);
      if (dot(point, point) <= 1) return point;
    }
  }

  int dimension_;
  double parents_;
  double radius_;
  ClusterKernel kernel_;
};

/// The field is white noise smoothed along each axis in turn, and is constant in cells of a quarter of the range.
class Cox : public CentreModel {
 public:
  static constexpr int cells_per_range = 4;
  static constexpr int taps = 15;

  Cox(int dimension, double sigma, double range)
      : dimension_(dimension), sigma_(sigma), cell_(range / cells_per_range) {
    for (int i = 0; i < taps; ++i) kernel_[i] = std::exp(-2 * square((i - (taps - 1) / 2.0) / cells_per_range));
    const double scale = std::sqrt(std::inner_product(kernel_.begin(), kernel_.end(), kernel_.begin(), 0.0));
    for (double& weight : kernel_) weight /= scale;
  }

  std::vector<Vec3> draw(const Box3& zone, double density, Random& random) const override {
    std::array<std::size_t, 3> cells{1, 1, 1};
    std::array<std::size_t, 4> stride{1};
    for (int axis = 0; axis < 3; ++axis) {
      if (axis < dimension_) cells[axis] = static_cast<std::size_t>(zone.size().*axes[axis] / cell_) + 1;
      stride[axis + 1] = stride[axis] * (axis < dimension_ ? cells[axis] + taps - 1 : 1);
    }
    std::vector<double> field(stride[3]);
    for (double& value : field) value = random.normal();
    // In place and looking forward, which spoils only the padding at the far end of each axis.
    for (int axis = 0; axis < dimension_; ++axis) {
      for (std::size_t i = 0; i + (taps - 1) * stride[axis] < field.size(); ++i) {
        double sum = 0;
        for (int k = 0; k < taps; ++k) sum += kernel_[k] * field[i + k * stride[axis]];
        field[i] = sum;
      }
    }
    std::vector<Vec3> centres;
    for (std::size_t i = 0; i < cells[0] * cells[1] * cells[2]; ++i) {
      const std::array index{i % cells[0], i / cells[0] % cells[1], i / cells[0] / cells[1]};
      Box3 cell;
      for (int axis = 0; axis < 3; ++axis) {
        cell.min.*axes[axis] = zone.min.*axes[axis] + cell_ * static_cast<double>(index[axis]);
        cell.max.*axes[axis] = std::min(cell.min.*axes[axis] + cell_, zone.max.*axes[axis]);
      }
      const double level = field[index[0] + index[1] * stride[1] + index[2] * stride[2]];
      const double mean = density * content(cell, dimension_) * std::exp(sigma_ * level - square(sigma_) / 2);
      for (auto left = random.poisson(mean); left > 0; --left) centres.push_back(uniform_point(cell, random));
    }
    return centres;
  }

 private:
  int dimension_;
  double sigma_;
  double cell_;
  std::array<double, taps> kernel_{};
};

/// By a Kronecker sequence, which no plane lines up with (Roberts's R3).
double mean_over(const Box3& box, const std::function<double(Vec3)>& field) {
  constexpr int points = 200'000;
  constexpr double root = 1.2207440846057595;
  constexpr Vec3 step{1 / root, 1 / (root * root), 1 / (root * root * root)};
  double sum = 0;
  for (int i = 0; i < points; ++i) {
    Vec3 point = box.min;
    for (const auto axis : axes) point.*axis += std::fmod(0.5 + i * step.*axis, 1) * box.size().*axis;
    sum += field(point);
  }
  return sum / points;
}

}  // namespace

std::shared_ptr<const CentreModel> damage_zone_centres(int dimension, const Box3& box, Vec3 point, Vec3 normal,
                                                       double peak, double decay) {
  const auto field = [=](Vec3 p) { return 1 + (peak - 1) * std::exp(-std::abs(dot(p - point, normal)) / decay); };
  return std::make_shared<NonHomogeneous>(dimension, field, mean_over(box, field), std::max(peak, 1.0));
}

std::shared_ptr<const CentreModel> gridded_centres(int dimension, const Box3& box, std::array<int, 3> nodes,
                                                   std::vector<double> values) {
  const double peak = *std::max_element(values.begin(), values.end());
  const auto field = [box, nodes, values = std::move(values)](Vec3 p) {
    std::array<double, 3> position{};
    for (int axis = 0; axis < 3; ++axis) {
      if (nodes[axis] == 1) continue;
      position[axis] = std::clamp((p - box.min).*axes[axis] / box.size().*axes[axis], 0.0, 1.0) * (nodes[axis] - 1);
    }
    double sum = 0;
    for (int corner = 0; corner < 8; ++corner) {
      double weight = 1;
      std::size_t index = 0;
      for (int axis = 2; axis >= 0; --axis) {
        const int node = static_cast<int>(position[axis]) + (corner >> axis & 1);
        weight *= 1 - std::abs(position[axis] - node);
        index = index * nodes[axis] + node;
      }
      if (weight > 0) sum += weight * values[index];
    }
    return sum;
  };
  return std::make_shared<NonHomogeneous>(dimension, field, mean_over(box, field), peak);
}

std::shared_ptr<const CentreModel> clustered_centres(int dimension, const Box3& box, double parents, double radius,
                                                     ClusterKernel kernel) {
  const auto model = std::make_shared<Clustered>(dimension, parents, radius, kernel);
  const double nursery = content(model->nursery(box), dimension);
  if (parents * nursery > max_cells) {
    throw InputError(fmt::format("that makes {:.3g} clusters; the limit is {:g}", parents * nursery, max_cells));
  }
  if (parents * nursery < 0.1) throw InputError("so few parents would leave most networks empty");
  if (nursery > 1e4 * content(box, dimension)) throw InputError("the clusters are far larger than the box");
  return model;
}

std::shared_ptr<const CentreModel> cox_centres(int dimension, const Box3& box, double sigma, double range) {
  const double cells = content(box.grown(2 * range), dimension) * std::pow(Cox::cells_per_range / range, dimension);
  if (cells > max_cells) {
    throw InputError(fmt::format("so short a range needs {:.3g} grid cells; the limit is {:g}", cells, max_cells));
  }
  return std::make_shared<Cox>(dimension, sigma, range);
}

}  // namespace kluft::network
