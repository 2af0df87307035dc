#pragma once

#include <cstdint>
#include <iosfwd>
#include <span>
#include <string>
#include <vector>

#include "core/vec.hpp"

namespace kluft::exports {

/// Cells in space with values on them, as ParaView takes them.
struct Grid {
  /// The values are VTK's.
  enum class Shape : std::uint8_t { line = 3, triangle = 5, polygon = 7 };

  struct Data {
    std::string name;  ///< one word
    std::vector<double> values;
    std::size_t components = 1;
  };

  std::vector<Vec3> points;
  std::vector<Shape> shapes;
  std::vector<std::int64_t> corners;  ///< of one cell after another
  std::vector<std::int64_t> ends;     ///< of each cell's corners
  std::vector<Data> point_data;
  std::vector<Data> cell_data;

  /// Its corners are those added since the last cell.
  void end_cell(Shape shape) {
    shapes.push_back(shape);
    ends.push_back(std::ssize(corners));
  }
};

// Both are binary, which keeps every bit and is the only way that all versions of VTK read NaN.
void write_vtu(std::ostream& out, const Grid& grid);
void write_legacy_vtk(std::ostream& out, const Grid& grid);

/// A time series of the files, which lie beside it.
void write_pvd(std::ostream& out, std::span<const double> times, std::span<const std::string> files);

}  // namespace kluft::exports
