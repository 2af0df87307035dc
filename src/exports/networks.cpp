#include "exports/networks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "core/polygon.hpp"
#include "formats/json.hpp"
#include "formats/units.hpp"
#include "store/networks.hpp"

namespace kluft::exports {
namespace {

using network::Fracture;
using network::Network;
using network::property_columns;
using network::PropertyColumn;
using network::Trace;

/// The properties that any trace or fracture has.
std::vector<PropertyColumn> used_properties(const Network& network) {
  std::vector<PropertyColumn> used;
  for (const PropertyColumn& column : property_columns) {
    const auto has = [&](const auto& item) { return (item.properties.*column.member).has_value(); };
    if (std::any_of(network.traces.begin(), network.traces.end(), has) ||
        std::any_of(network.fractures.begin(), network.fractures.end(), has)) {
      used.push_back(column);
    }
  }
  return used;
}

std::string fab_text(std::string text) {
  std::replace(text.begin(), text.end(), '"', '\'');
  return '"' + text + '"';
}

}  // namespace

Grid network_grid(const Network& network) {
  const std::vector<PropertyColumn> properties = used_properties(network);
  Grid grid;
  grid.cell_data = {{"fracture"}, {"set"}};
  for (const PropertyColumn& column : properties) grid.cell_data.push_back({column.name});
  const auto end_cell = [&](Grid::Shape shape, const auto& item) {
    grid.end_cell(shape);
    auto data = grid.cell_data.begin();
    (data++)->values.push_back(static_cast<double>(item.id));
    (data++)->values.push_back(item.set);
    for (const PropertyColumn& column : properties) {
      (data++)->values.push_back((item.properties.*column.member).value_or(not_a_number));
    }
  };
  for (const Trace& trace : network.traces) {
    const std::int64_t first = std::ssize(grid.points);
    for (const Vec2 p : trace.points) grid.points.push_back({p.x, p.y, 0});
    for (std::int64_t point = first + 1; point < std::ssize(grid.points); ++point) {
      grid.corners.insert(grid.corners.end(), {point - 1, point});
      end_cell(Grid::Shape::line, trace);
    }
  }
  for (const Fracture& fracture : network.fractures) {
    for (const Vec3 p : fracture.corners) {
      grid.corners.push_back(std::ssize(grid.points));
      grid.points.push_back(p);
    }
    end_cell(Grid::Shape::polygon, fracture);
  }
  return grid;
}

void write_geojson(std::ostream& out, const Network& network, const std::string& crs) {
  out << R"({"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": )"
      << formats::Json(crs.empty() ? R"(LOCAL_CS["local",UNIT["metre",1]])" : crs).dump() << "}}, \"features\": [";
  const char* before_feature = "\n";
  for (const Trace& trace : network.traces) {
    out << before_feature << fmt::format(R"({{"type": "Feature", "properties": {{"fracture": {})", trace.id);
    before_feature = ",\n";
    if (trace.set >= 0) out << ", \"set\": " << formats::Json(network.set_names.at(trace.set)).dump();
    for (const PropertyColumn& column : property_columns) {
      if (const auto value = trace.properties.*column.member) out << fmt::format(", \"{}\": {}", column.name, *value);
    }
    out << R"(}, "geometry": {"type": "LineString", "coordinates": [)";
    for (std::size_t i = 0; i < trace.points.size(); ++i) {
      out << fmt::format("{}[{}, {}]", i > 0 ? ", " : "", trace.points[i].x, trace.points[i].y);
    }
    out << "]}}";
  }
  out << "\n]}\n";
}

void write_porepy(std::ostream& out, const Network& network, const Box3& box) {
  const auto write_row = [&](const std::vector<Vec3>& points) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      out << fmt::format("{}{},{},{}", i > 0 ? "," : "", points[i].x, points[i].y, points[i].z);
    }
    out << '\n';
  };
  if (network.dimension == 3) {
    write_row({box.min, box.max});
    for (const Fracture& fracture : network.fractures) write_row(fracture.corners);
    return;
  }
  out << "FID,START_X,START_Y,END_X,END_Y\n";
  for (const Trace& trace : network.traces) {
    for (std::size_t i = 1; i < trace.points.size(); ++i) {
      const Vec2 a = trace.points[i - 1];
      const Vec2 b = trace.points[i];
      out << fmt::format("{},{},{},{},{}\n", trace.id, a.x, a.y, b.x, b.y);
    }
  }
}

void write_dfnworks(std::ostream& out, const Network& network) {
  out << fmt::format("nPolygons: {}\n", network.fractures.size());
  for (const Fracture& fracture : network.fractures) {
    out << fmt::format("{}", fracture.corners.size());
    for (const Vec3 p : fracture.corners) out << fmt::format(" {{{}, {}, {}}}", p.x, p.y, p.z);
    out << '\n';
  }
}

void write_fab(std::ostream& out, const Network& network) {
  const std::vector<PropertyColumn> properties = used_properties(network);
  const std::vector<Fracture>& fractures = network.fractures;
  out << fmt::format(
      "BEGIN FORMAT\n    Format = Ascii\n    XAxis = East\n    Length_Unit = Meter\n    Scale = 1\n"
      "    No_Fractures = {}\n    No_TessFractures = 0\n    No_Properties = {}\nEND FORMAT\n\nBEGIN PROPERTIES\n",
      fractures.size(), properties.size());
  std::vector<double> units;
  for (const PropertyColumn& column : properties) {
    // The format's permeabilities are in millidarcy.
    const bool is_permeability = std::string_view(column.units) == "m2";
    units.push_back(is_permeability ? formats::unit_factor("mD", formats::Quantity::permeability).value_or(1) : 1);
    std::string label = std::string(column.name) + (is_permeability ? " (mD)" : "");
    label.front() = static_cast<char>(label.front() - 'a' + 'A');
    out << fmt::format("    Prop{} = (Real*4) {}\n", units.size(), fab_text(label));
  }

  std::vector<std::string> sets = network.set_names;
  if (std::any_of(fractures.begin(), fractures.end(), [](const Fracture& f) { return f.set < 0; })) sets.emplace_back();
  out << "END PROPERTIES\n\nBEGIN SETS\n";
  for (std::size_t i = 0; i < sets.size(); ++i) out << fmt::format("    Set{} = {}\n", i + 1, fab_text(sets[i]));

  out << "END SETS\n\nBEGIN FRACTURE\n";
  const auto write_point = [&](std::size_t number, Vec3 p) {
    out << fmt::format("    {} {} {} {}\n", number, p.x, p.y, p.z);
  };
  for (std::size_t i = 0; i < fractures.size(); ++i) {
    const Fracture& f = fractures[i];
    out << fmt::format("    {} {} {}", i + 1, f.corners.size(), f.set < 0 ? std::ssize(sets) : f.set + 1);
    for (std::size_t k = 0; k < properties.size(); ++k) {
      out << fmt::format(" {}", (f.properties.*properties[k].member).value_or(0) / units[k]);
    }
    out << '\n';
    for (std::size_t k = 0; k < f.corners.size(); ++k) write_point(k + 1, f.corners[k]);
    write_point(0, normalized(area_vector(f.corners)));
  }
  out << "END FRACTURE\n";
}

}  // namespace kluft::exports
