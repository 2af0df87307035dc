#pragma once

#include <optional>
#include <vector>

namespace kluft {

/// In metres.
struct Point {
  double x = 0;
  double y = 0;
};

/// A fracture of a map or a section. What it leaves open is taken from Model::fractures.
struct Trace {
  std::vector<Point> points;                    ///< a polyline of two or more
  std::optional<double> aperture{};             ///< m
  std::optional<double> permeability{};         ///< m², along it
  std::optional<double> normal_permeability{};  ///< m², across it
  std::optional<double> porosity{};
};

struct Network {
  std::vector<Trace> traces;
};

}  // namespace kluft
