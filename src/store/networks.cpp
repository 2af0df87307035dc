#include "store/networks.hpp"

namespace kluft::store {
namespace {

std::size_t append_points(const network::Trace& trace, std::vector<double>& values) {
  for (const Vec2 p : trace.points) values.insert(values.end(), {p.x, p.y});
  return trace.points.size();
}

std::size_t append_points(const network::Fracture& fracture, std::vector<double>& values) {
  for (const Vec3 p : fracture.corners) values.insert(values.end(), {p.x, p.y, p.z});
  return fracture.corners.size();
}

void add_point(network::Trace& trace, const double* values) { trace.points.push_back({values[0], values[1]}); }
void add_point(network::Fracture& fracture, const double* values) {
  fracture.corners.push_back({values[0], values[1], values[2]});
}

template <class Item>
Record tables_of(const std::vector<Item>& items, std::size_t dimension) {
  const auto column = [&](const auto& value_of) {
    std::vector<double> values;
    values.reserve(items.size());
    for (const Item& item : items) values.push_back(static_cast<double>(value_of(item)));
    return values;
  };
  Record record;
  std::vector<double> points;
  record.set_rows("point_count", column([&](const Item& item) { return append_points(item, points); }), "1");
  record.set_rows("points", std::move(points), "m", dimension);
  record.set_rows("id", column([](const Item& item) { return item.id; }), "1");
  record.set_rows("set", column([](const Item& item) { return item.set; }), "1");
  for (const network::PropertyColumn& property : network::property_columns) {
    const auto value_of = [&](const Item& item) { return (item.properties.*property.member).value_or(not_a_number); };
    if (std::all_of(items.begin(), items.end(), [&](const Item& item) { return std::isnan(value_of(item)); })) continue;
    record.set_rows(property.name, column(value_of), property.units);
  }
  return record;
}

template <class Item>
std::vector<Item> items_of(const Record& record, const std::string& prefix, int dimension) {
  const auto column = [&](const char* name) -> const std::vector<double>& {
    return record.arrays.at(prefix + name).values;
  };
  const std::vector<double>& counts = column("point_count");
  const std::vector<double>& points = column("points");
  const std::vector<double>& ids = column("id");
  const std::vector<double>& sets = column("set");
  std::vector<Item> items(counts.size());
  std::size_t next = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i].id = static_cast<std::int64_t>(ids.at(i));
    items[i].set = static_cast<int>(sets.at(i));
    for (int k = 0; k < counts[i] && next + dimension <= points.size(); ++k, next += dimension) {
      add_point(items[i], &points[next]);
    }
  }
  for (const network::PropertyColumn& property : network::property_columns) {
    if (!record.arrays.contains(prefix + property.name)) continue;
    const std::vector<double>& values = column(property.name);
    for (std::size_t i = 0; i < std::min(values.size(), items.size()); ++i) {
      if (!std::isnan(values[i])) items[i].properties.*property.member = values[i];
    }
  }
  return items;
}

}  // namespace

Record to_record(const std::vector<network::Trace>& traces) { return tables_of(traces, 2); }

Record to_record(const network::Network& network) {
  Record record = network.dimension == 2 ? to_record(network.traces) : tables_of(network.fractures, 3);
  std::string& names = record.texts["set_names"];
  for (const std::string& name : network.set_names) names += name + '\n';
  return record;
}

Record to_record(const Box3& box) {
  Record record;
  record.set("box", {box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z}, "m",
             {{"min_max", 2}, {"xyz", 3}});
  return record;
}

network::Network from_record(const Record& record, const std::string& prefix) {
  network::Network network{.dimension = static_cast<int>(record.arrays.at(prefix + "points").dimensions.at(1).size)};
  if (network.dimension == 2) {
    network.traces = items_of<network::Trace>(record, prefix, 2);
  } else {
    network.fractures = items_of<network::Fracture>(record, prefix, 3);
  }
  if (const auto names = record.texts.find(prefix + "set_names"); names != record.texts.end()) {
    std::string_view rest = names->second;
    for (std::size_t end = rest.find('\n'); end != std::string_view::npos; end = rest.find('\n')) {
      network.set_names.emplace_back(rest.substr(0, end));
      rest.remove_prefix(end + 1);
    }
  }
  return network;
}

}  // namespace kluft::store
