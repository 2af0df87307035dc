#pragma once

#include "core/vec.hpp"

namespace kluft::volume {

/// Orthonormal axes in a plane.
struct Frame {
  Vec3 right;
  Vec3 up;

  static Frame normal_to(Vec3 normal) {
    const Vec3 right = normalized(cross(std::abs(normal.z) < 0.6 ? Vec3{0, 0, 1} : Vec3{0, 1, 0}, normal));
    return {right, cross(normal, right)};
  }
  Vec2 project(Vec3 v) const { return {dot(v, right), dot(v, up)}; }
};

}  // namespace kluft::volume
