#include "exports/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

namespace kluft::exports {
namespace {

struct Plane {
  Vec3 origin;
  Vec3 right;
  Vec3 up;

  Vec3 along(double x, double y) const { return x * right + y * up; }
};

/// The tables under a section's fields/.
class Fields {
 public:
  Fields(const store::Record& record, std::string group) : record_(record), group_(std::move(group)) {}

  const std::vector<double>& operator[](const std::string& name) const {
    return record_.arrays.at(group_ + "fields/" + name).values;
  }

  bool is_volume() const { return record_.arrays.contains(group_ + "geometry/box"); }

  Plane plane() const {
    const auto vector = [&](const std::string& name) {
      const std::vector<double>& v = record_.arrays.at(group_ + "geometry/" + name).values;
      return Vec3{v.at(0), v.at(1), v.at(2)};
    };
    return {vector("origin"), vector("right"), vector("up")};
  }

  std::vector<std::size_t> fracture_lines() const {
    const std::vector<double>& ids = (*this)["line_fracture"];
    std::vector<std::size_t> lines;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (!std::isnan(ids[i])) lines.push_back(i);
    }
    return lines;
  }

 private:
  const store::Record& record_;
  std::string group_;
};

/// Makes a point of the grid for each vertex of a section and each pressure that it has.
class Corners {
 public:
  Corners(const Fields& fields, Grid& grid)
      : xy_(fields["points"]), plane_(fields.plane()), grid_(grid), made_(xy_.size() / 2) {}

  Vec3 add(double vertex, double pressure) {
    const auto v = static_cast<std::size_t>(vertex);
    std::vector<double>& pressures = grid_.point_data.front().values;
    std::vector<std::int64_t>& made = made_.at(v);
    auto found = std::find_if(made.begin(), made.end(), [&](std::int64_t point) {
      return pressures[point] == pressure || (std::isnan(pressures[point]) && std::isnan(pressure));
    });
    if (found == made.end()) {
      found = made.insert(found, std::ssize(grid_.points));
      grid_.points.push_back(plane_.origin + plane_.along(xy_[2 * v], xy_[2 * v + 1]));
      pressures.push_back(pressure);
    }
    grid_.corners.push_back(*found);
    return grid_.points[*found];
  }

 private:
  const std::vector<double>& xy_;
  Plane plane_;
  Grid& grid_;
  std::vector<std::vector<std::int64_t>> made_;
};

struct Cell {
  double section = 0;
  double zone = -1;
  double fracture = -1;
  double aperture = not_a_number;
  Vec3 velocity;
};

void add_section(const Fields& fields, double number, Grid& grid, std::vector<Cell>& cells) {
  Corners corners(fields, grid);
  const Plane plane = fields.plane();
  const std::vector<double>& triangles = fields["triangles"];
  const std::vector<double>& pressure = fields["pressure"];
  const std::vector<double>& velocity = fields["velocity"];
  const std::vector<double>& zone = fields["zone"];
  for (std::size_t t = 0; t < zone.size(); ++t) {
    for (std::size_t k = 3 * t; k < 3 * t + 3; ++k) corners.add(triangles[k], pressure[k]);
    grid.end_cell(Grid::Shape::triangle);
    cells.push_back(
        {.section = number, .zone = zone[t], .velocity = plane.along(velocity[2 * t], velocity[2 * t + 1])});
  }

  const std::vector<double>& lines = fields["lines"];
  const std::vector<double>& line_pressure = fields["line_pressure"];
  const std::vector<double>& id = fields["line_fracture"];
  const std::vector<double>& aperture = fields["line_aperture"];
  const std::vector<double>& flow = fields["line_flow"];
  for (const std::size_t i : fields.fracture_lines()) {
    const Vec3 from = corners.add(lines[2 * i], line_pressure[2 * i]);
    const Vec3 to = corners.add(lines[2 * i + 1], line_pressure[2 * i + 1]);
    grid.end_cell(Grid::Shape::line);
    cells.push_back({.section = number,
                     .fracture = id[i],
                     .aperture = aperture[i],
                     .velocity = flow[i] / aperture[i] * normalized(to - from)});
  }
}

void add_volume(const Fields& fields, double number, Grid& grid, std::vector<Cell>& cells) {
  const auto vector_at = [](const std::vector<double>& xyz, std::size_t i) {
    return Vec3{xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]};
  };
  const std::int64_t first = std::ssize(grid.points);
  const std::vector<double>& points = fields["points"];
  const std::vector<double>& pressure = fields["pressure"];
  for (std::size_t v = 0; v < pressure.size(); ++v) {
    grid.points.push_back(vector_at(points, v));
    grid.point_data.front().values.push_back(pressure[v]);
  }
  const std::vector<double>& triangles = fields["triangles"];
  const std::vector<double>& id = fields["fracture"];
  const std::vector<double>& aperture = fields["aperture"];
  const std::vector<double>& velocity = fields["velocity"];
  for (std::size_t t = 0; t < id.size(); ++t) {
    for (std::size_t k = 3 * t; k < 3 * t + 3; ++k) grid.corners.push_back(first + std::llround(triangles[k]));
    grid.end_cell(Grid::Shape::triangle);
    cells.push_back(
        {.section = number, .fracture = id[t], .aperture = aperture[t], .velocity = vector_at(velocity, t)});
  }
}

/// A physical group of Gmsh's.
struct Group {
  std::string name;
  int dimension = 1;
  std::vector<std::span<const double>> elements;  ///< their vertices
};

std::vector<Group> groups_of_volume(const Fields& fields) {
  const std::span triangles(fields["triangles"]);
  const std::vector<double>& id = fields["fracture"];
  std::vector<Group> groups;
  for (std::size_t t = 0; t < id.size(); ++t) {  // they come fracture by fracture
    if (t == 0 || id[t] != id[t - 1]) groups.push_back({fmt::format("fracture-{:.0f}", id[t]), 2});
    groups.back().elements.push_back(triangles.subspan(3 * t, 3));
  }
  return groups;
}

std::vector<Group> groups_of(const Fields& fields) {
  if (fields.is_volume()) return groups_of_volume(fields);
  const std::span triangles(fields["triangles"]);
  const std::vector<double>& zone = fields["zone"];
  std::map<double, Group> zones;
  for (std::size_t t = 0; t < zone.size(); ++t) zones[zone[t]].elements.push_back(triangles.subspan(3 * t, 3));

  const std::span lines(fields["lines"]);
  const std::vector<double>& on_outline = fields["line_on_outline"];
  const std::vector<double>& id = fields["line_fracture"];
  Group outline{"outline"};
  std::map<double, Group> fractures;
  for (std::size_t i = 0; i < id.size(); ++i) {
    if (on_outline[i] != 0) outline.elements.push_back(lines.subspan(2 * i, 2));
    if (!std::isnan(id[i])) fractures[id[i]].elements.push_back(lines.subspan(2 * i, 2));
  }

  std::vector<Group> groups{std::move(outline)};
  for (auto& [number, group] : fractures)
    groups.push_back({fmt::format("fracture-{:.0f}", number), 1, std::move(group.elements)});
  for (auto& [number, group] : zones) {
    groups.push_back({number == 0 ? "matrix" : fmt::format("zone-{:.0f}", number), 2, std::move(group.elements)});
  }
  return groups;
}

}  // namespace

Grid flow_grid(const store::Record& record, std::span<const std::string> groups) {
  Grid grid;
  grid.point_data.push_back({"pressure"});
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const Fields fields(record, groups[i]);
    (fields.is_volume() ? add_volume : add_section)(fields, static_cast<double>(i), grid, cells);
  }

  for (const auto& [name, member] : {std::pair{"section", &Cell::section},
                                     {"zone", &Cell::zone},
                                     {"fracture", &Cell::fracture},
                                     {"aperture", &Cell::aperture}}) {
    std::vector<double>& values = grid.cell_data.emplace_back(Grid::Data{name}).values;
    for (const Cell& cell : cells) values.push_back(cell.*member);
  }
  std::vector<double>& values = grid.cell_data.emplace_back(Grid::Data{"velocity", {}, 3}).values;
  for (const Cell& cell : cells) values.insert(values.end(), {cell.velocity.x, cell.velocity.y, cell.velocity.z});
  return grid;
}

std::vector<double> concentration(const store::Record& record, std::span<const std::string> groups,
                                  std::size_t snapshot) {
  std::vector<double> values;
  for (const std::string& group : groups) {
    const Fields fields(record, group);
    const std::size_t count = fields["snapshot_time"].size();
    const std::vector<double>& matrix = fields["concentration"];
    for (std::size_t i = snapshot; i < matrix.size(); i += count) values.push_back(matrix[i]);
    if (fields.is_volume()) continue;
    const std::vector<double>& lines = fields["line_concentration"];
    for (const std::size_t i : fields.fracture_lines()) values.push_back(lines.at(i * count + snapshot));
  }
  return values;
}

void write_msh(std::ostream& out, const store::Record& record, const std::string& group) {
  const Fields fields(record, group);
  const std::vector<Group> groups = groups_of(fields);
  out << fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", groups.size());
  std::size_t elements = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    out << fmt::format("{} {} \"{}\"\n", groups[i].dimension, i + 1, groups[i].name);
    elements += groups[i].elements.size();
  }

  const std::vector<double>& points = fields["points"];
  const std::size_t axes = fields.is_volume() ? 3 : 2;
  out << fmt::format("$EndPhysicalNames\n$Nodes\n{}\n", points.size() / axes);
  for (std::size_t i = 0; i < points.size(); i += axes) {
    out << fmt::format("{} {} {} {}\n", i / axes + 1, points[i], points[i + 1], axes == 3 ? points[i + 2] : 0.0);
  }
  out << fmt::format("$EndNodes\n$Elements\n{}\n", elements);
  std::size_t number = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    for (const std::span<const double> vertices : groups[i].elements) {
      // Gmsh's type 1 is a line and 2 a triangle. The two tags are the group and the entity.
      out << fmt::format("{0} {1} 2 {2} {2}", ++number, groups[i].dimension, i + 1);
      for (const double vertex : vertices) out << fmt::format(" {:.0f}", vertex + 1);
      out << '\n';
    }
  }
  out << "$EndElements\n";
}

}  // namespace kluft::exports
