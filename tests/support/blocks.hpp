#pragma once

#include "core/polygon.hpp"
#include "volume/paths.hpp"
#include "volume/refine.hpp"
#include "volume/triangulate.hpp"

namespace kluft::test {

/// Polygons in the unit cube, between the pressures 1 in the west and 0 in the east. Unless they are given, viscosity,
/// apertures and permeabilities are one.
struct Cube {
  std::vector<network::Fracture> fractures;
  std::vector<flow::Fracture> conduits;
  std::vector<transport::Fracture> carriers;
  volume::Block block{{{0, 0, 0}, {1, 1, 1}}, {{{flow::Kind::pressure, 1}, {flow::Kind::pressure, 0}}}};
  transport::Matrix matrix;
  double snap = 1e-4;

  void add(std::vector<Vec3> corners, double permeability = 1) {
    fractures.push_back({std::move(corners)});
    conduits.push_back({1, permeability, permeability});
    carriers.push_back({1});
  }
  void add_parallelogram(Vec3 corner, Vec3 along, Vec3 across, double permeability = 1) {
    add({corner, corner + along, corner + along + across, corner + across}, permeability);
  }
  void add_disc(Vec3 centre, Vec3 normal, double radius, int corners = 8, double permeability = 1) {
    const volume::Frame frame = volume::Frame::normal_to(normalized(normal));
    std::vector<Vec3> points(corners);
    for (int i = 0; i < corners; ++i) {
      const double angle = 2 * pi * i / corners;
      points[i] = centre + radius * (std::cos(angle) * frame.right + std::sin(angle) * frame.up);
    }
    add(points, permeability);
  }
  void shift(Vec3 by) {
    for (network::Fracture& fracture : fractures) {
      for (Vec3& p : fracture.corners) p += by;
    }
    for (volume::Well& well : block.wells) {
      for (Vec3& p : well.path) p += by;
    }
    block.box = {block.box.min + by, block.box.max + by};
  }

  volume::Hydraulics hydraulics() const { return {block, conduits, 1}; }
  volume::Triangulation triangulate() const {
    std::vector<double> strength(conduits.size());
    for (std::size_t i = 0; i < conduits.size(); ++i) strength[i] = conduits[i].transmissivity();
    return volume::triangulate(fractures, strength, block, {.snap = snap});
  }
  volume::Flow solve(volume::Mesh mesh, double tolerance, double max_vertices = 1e6) const {
    volume::Flow first = volume::solve(volume::refine_to_size(std::move(mesh), 0.3, 1e6), hydraulics());
    return volume::adapt(std::move(first), hydraulics(), tolerance, max_vertices);
  }
  volume::Flow solve(double tolerance) const { return solve(triangulate().mesh, tolerance); }

  /// Of particles that are spread evenly over the inflow.
  std::vector<volume::Exit> release(const volume::Flow& flow, int count) const {
    const volume::Pores pores{carriers, matrix};
    const volume::Paths paths(flow, pores);
    std::vector<volume::Exit> exits(count);
    for (int i = 0; i < count; ++i) {
      Random random(1, 0, "particles", i);
      exits[i] = paths.from_opening(-1, (i + 0.5) / count, random);
    }
    return exits;
  }
};

/// Networks that are made to be hard. The kinds take turns: rectangles on a lattice, which overlap, abut and lie in the
/// sides; planes through one line; planes through one point; nearly parallel planes; corners and edges that barely
/// reach; splinters, specks and duplicates; and a gently bent surface of triangles. Each is disturbed by anything from
/// rounding to well over the snap distance, and crossed by random discs. Some have wells, or lie at UTM coordinates.
class HostileCube : public Cube {
 public:
  explicit HostileCube(int seed) : random_(seed, 0, "hostile"), noise_(seed % 5 == 0 ? 0 : scale(-12, -2.5)) {
    constexpr std::array kinds{&HostileCube::lattice, &HostileCube::pencil,    &HostileCube::star, &HostileCube::stack,
                               &HostileCube::grazes,  &HostileCube::splinters, &HostileCube::shell};
    (this->*kinds[seed % kinds.size()])();
    for (int i = 0; i < 6; ++i) add_disc(inside(), direction(), random_.uniform(0.2, 0.6), 3 + i * i, scale(-3, 3));
    if (seed % 3 == 0) {
      block.wells.push_back({"pump", {{0.5, 0.5, 0}, {0.5, 0.5, 0.5}, inside()}, scale(-4, -2), -scale(-3, 0)});
      block.wells.push_back({"level", {{0.1, 0.25, 0.25}, {0.9, 0.25, 0.25}}, scale(-4, -2), {}, 0.5});
    }
    if (seed % 4 == 0) shift({500'000, 6'700'000, -400});
  }

 private:
  double scale(double low, double high) { return std::pow(10, random_.uniform(low, high)); }
  Vec3 inside() { return {random_.uniform(), random_.uniform(), random_.uniform()}; }
  Vec3 direction() { return normalized(Vec3{random_.normal(), random_.normal(), random_.normal()}); }
  Vec3 jitter() { return noise_ * random_.uniform() * direction(); }
  double quarters(std::size_t most) { return static_cast<double>(random_.below(most + 1)) / 4; }

  void lattice() {
    constexpr std::array units{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
    for (int i = 0; i < 30; ++i) {
      const Vec3 corner{quarters(3), quarters(3), quarters(3)};
      add_parallelogram(corner + jitter(), (0.25 + quarters(2)) * units[i % 3] + jitter(),
                        (0.25 + quarters(2)) * units[(i + 1) % 3] + jitter(), scale(-2, 2));
    }
  }
  void pencil() {
    const Vec3 axis = direction();
    for (int i = 0; i < 10; ++i) {
      const Vec3 centre = Vec3{0.5, 0.5, 0.5} + random_.uniform(-0.2, 0.2) * axis + jitter();
      add_disc(centre, cross(axis + jitter(), direction()), random_.uniform(0.3, 0.9), 8, scale(-2, 2));
    }
  }
  void star() {
    for (int i = 0; i < 12; ++i) add_disc(Vec3{0.5, 0.5, 0.5} + jitter(), direction(), random_.uniform(0.3, 0.9), 6);
  }
  void stack() {
    const Vec3 normal = direction();
    for (int i = 0; i < 8; ++i) {
      const Vec3 centre = Vec3{0.5, 0.5, 0.5} + 0.3 * cross(normal, direction()) + jitter();
      add_disc(centre, normal + scale(-9, -1) * direction(), random_.uniform(0.3, 0.8), 7, scale(-2, 2));
    }
  }
  void grazes() {
    add_parallelogram({0, 0, 0.3}, {0.7, 0, 0}, {0, 1, 0});
    add_parallelogram({0.3, 0, 0.7}, {0.7, 0, 0}, {0, 1, 0});
    const auto on_plane = [&](double z) { return Vec3{random_.uniform(0.3, 0.7), random_.uniform(), z} + jitter(); };
    for (int i = 0; i < 10; ++i) add({on_plane(0.3), on_plane(i % 2 == 0 ? 0.3 : 0.5), on_plane(0.7)}, scale(-2, 2));
  }
  void splinters() {
    add_disc({0.5, 0.5, 0.5}, {0, 0.1, 1}, 0.9, 200);
    for (int i = 0; i < 8; ++i) {
      const Vec3 along = normalized(Vec3{1, 0, 0} + 0.5 * direction());
      add_parallelogram(inside() - along, 2 * along, scale(-7, -1) * direction(), scale(-2, 4));
      add_disc(Vec3{random_.uniform(), 0.5, 0.5} + jitter(), direction(), scale(-7, -1));
      std::vector<Vec3> copy = fractures[random_.below(fractures.size())].corners;
      const Vec3 by = jitter();
      for (Vec3& p : copy) p += by;
      add(copy, scale(-2, 2));
    }
  }
  void shell() {
    const double bend = scale(-7, -0.5);
    const auto at = [&](int i, int j) { return Vec3{i / 4.0, j / 4.0, 0.5 + bend * std::sin(i + 2.0 * j)} + jitter(); };
    for (int k = 0; k < 16; ++k) {
      const int i = k % 4;
      const int j = k / 4;
      add({at(i, j), at(i + 1, j), at(i + 1, j + 1)}, scale(-1, 1));
      add({at(i, j), at(i + 1, j + 1), at(i, j + 1)}, scale(-1, 1));
    }
  }

  Random random_;
  double noise_;
};

}  // namespace kluft::test
