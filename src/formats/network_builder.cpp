#include "formats/network_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "network/cubic_law.hpp"

namespace kluft::formats {
namespace {

/// What rounding in a file may do to a polygon, over its extent.
constexpr double rounding = 1e-4;

struct PlaneFit {
  Vec3 centre;
  Vec3 along;   ///< to the farthest corner
  Vec3 normal;  ///< zero if the corners lie on a line
  double extent = 0;
  double warp = 0;
};

PlaneFit fit_plane(const std::vector<Vec3>& corners) {
  PlaneFit fit;
  for (const Vec3 p : corners) fit.centre += (p - corners[0]) / static_cast<double>(corners.size());
  fit.centre += corners[0];
  for (const Vec3 p : corners) {
    if (norm(p - fit.centre) > norm(fit.along)) fit.along = p - fit.centre;
  }
  fit.extent = 2 * norm(fit.along);
  Vec3 normal;
  for (const Vec3 p : corners) {
    const Vec3 across = cross(fit.along, p - fit.centre);
    normal += dot(across, normal) < 0 ? -across : across;
  }
  if (!(norm(normal) > 1e-9 * square(fit.extent))) return fit;
  fit.normal = normalized(normal);
  for (const Vec3 p : corners) fit.warp = std::max(fit.warp, std::abs(dot(p - fit.centre, fit.normal)) / fit.extent);
  return fit;
}

/// Convex polygons turn one way at every corner, and go round their centre once.
bool is_convex(const std::vector<Vec3>& corners, const PlaneFit& fit) {
  double least = 0;
  double most = 0;
  double swept = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec3 a = corners[i] - fit.centre;
    const Vec3 b = corners[(i + 1) % corners.size()] - fit.centre;
    const Vec3 c = corners[(i + 2) % corners.size()] - fit.centre;
    const double bulge = dot(cross(b - a, c - a), fit.normal) / std::max(norm(c - a), rounding * fit.extent);
    least = std::min(least, bulge);
    most = std::max(most, bulge);
    swept += std::atan2(dot(cross(a, b), fit.normal), dot(a, b));
  }
  return std::min(-least, most) <= rounding * fit.extent && std::abs(swept) < 3 * pi;
}

bool operator==(const network::Properties& a, const network::Properties& b) {
  return a.aperture == b.aperture && a.permeability == b.permeability &&
         a.normal_permeability == b.normal_permeability && a.porosity == b.porosity;
}

}  // namespace

const std::array<AttributeName, attribute_count>& attribute_names() {
  // A shapefile cuts names to ten letters.
  static const std::array<AttributeName, attribute_count> names{
      {{{"aperture", "hydraulic_aperture"}, Quantity::length},
       {{"permeability", "permeabili", "perm"}, Quantity::permeability},
       {{"normal_permeability", "normal_per", "normal_perm"}, Quantity::permeability},
       {{"porosity"}, Quantity::fraction},
       {{"transmissivity", "transmissi"}, Quantity::transmissivity}}};
  return names;
}

const std::vector<std::string_view>& set_aliases() {
  static const std::vector<std::string_view> aliases{"set", "set_name", "set_id", "fracture_set", "family"};
  return aliases;
}

std::optional<LabelledAttribute> attribute_labelled(std::string_view label, std::string_view where) {
  for (std::size_t i = 0; i < attribute_count; ++i) {
    const auto& [aliases, quantity] = attribute_names()[i];
    for (const std::string_view alias : aliases) {
      if (const auto unit = match_label(label, alias, quantity)) {
        return LabelledAttribute{static_cast<Attribute>(i), label_factor(label, *unit, quantity, where)};
      }
    }
  }
  return std::nullopt;
}

std::vector<std::int64_t> read_ids(const Table& table, const std::optional<Column>& column, bool required) {
  std::vector<std::int64_t> given;
  std::vector<std::int64_t> counted;
  std::unordered_map<std::string_view, std::int64_t> seen;
  std::int64_t last = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    std::string_view text = column ? table.text(row, *column) : "";
    if (is_missing(text)) {
      if (required) table.fail(row, "the row has no id to say which line it belongs to");
      counted.push_back(++last);
      continue;
    }
    if (text.ends_with(".0") || text.ends_with(",0")) text.remove_suffix(2);
    const auto [found, added] = seen.try_emplace(text, last + 1);
    last += added;
    counted.push_back(found->second);
    const double value = parse_number(text).value_or(0.5);
    if (value == std::floor(value) && std::abs(value) < 0x1p53) given.push_back(static_cast<std::int64_t>(value));
  }
  return given.size() == counted.size() ? given : counted;
}

EntryColumns::EntryColumns(const Table& table) : table_(table), set_(table.find(set_aliases())) {
  for (std::size_t i = 0; i < attribute_count; ++i) {
    attributes_[i] = table.find(attribute_names()[i].aliases, attribute_names()[i].quantity);
  }
}

Entry EntryColumns::at(std::size_t row, std::int64_t id) const {
  Entry entry{table_.line(row), id};
  if (set_ && !is_missing(table_.text(row, *set_))) entry.set = table_.text(row, *set_);
  for (std::size_t i = 0; i < attribute_count; ++i) {
    if (const auto& column = attributes_[i]) entry.attributes[i] = table_.maybe_number(row, *column);
  }
  return entry;
}

void NetworkBuilder::add_trace(const Entry& entry, std::vector<Vec2> points, bool continues) {
  double largest = 0;
  for (Vec2& p : points) {
    p = scale_ * p;
    largest = std::max(largest, std::isnan(p.x + p.y) ? infinity : std::max(std::abs(p.x), std::abs(p.y)));
  }
  admit(entry.place, points.size(), largest);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 2) return count("traces of zero length skipped", entry.place);
  network::Trace trace{std::move(points), entry.id, set_index(entry.set), properties(entry)};
  auto& traces = file_.network.traces;
  if (continues && !traces.empty() && traces.back().id == trace.id && traces.back().set == trace.set &&
      traces.back().properties == trace.properties && traces.back().points.back() == trace.points.front()) {
    traces.back().points.insert(traces.back().points.end(), trace.points.begin() + 1, trace.points.end());
  } else {
    traces.push_back(std::move(trace));
  }
}

void NetworkBuilder::add_fracture(const Entry& entry, std::vector<Vec3> corners) {
  double largest = 0;
  for (Vec3& p : corners) {
    p = scale_ * p;
    largest = std::isnan(p.x + p.y + p.z) ? infinity : std::max({largest, std::abs(p.x), std::abs(p.y), std::abs(p.z)});
  }
  admit(entry.place, corners.size(), largest);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  if (corners.size() < 3 || !make_convex(entry.place, corners)) {
    return count("polygons without area skipped", entry.place);
  }
  file_.network.fractures.push_back({std::move(corners), entry.id, set_index(entry.set), properties(entry)});
}

void NetworkBuilder::count(const std::string& event, std::size_t place) {
  ++events_.try_emplace(event, Tally{place}).first->second.count;
}

void NetworkBuilder::fail(std::size_t place, std::string_view cause) const {
  throw InputError(fmt::format("{}{}: {}", prefix_, place, cause));
}

NetworkFile NetworkBuilder::finish(std::string format, int dimension) && {
  auto& fractures = file_.network.fractures;
  std::unordered_set<std::int64_t> ids;
  if (!std::all_of(fractures.begin(), fractures.end(), [&](const auto& f) { return ids.insert(f.id).second; })) {
    for (std::size_t i = 0; i < fractures.size(); ++i) fractures[i].id = static_cast<std::int64_t>(i) + 1;
    note("some polygons share an id, so all are numbered afresh from 1");
  }
  for (const auto& [event, tally] : events_) {
    note(fmt::format("{}: {} (first at {} {})", event, tally.count, prefix_.ends_with(':') ? "line" : "feature",
                     tally.first_place));
  }
  file_.format = std::move(format);
  file_.network.dimension = dimension;
  return std::move(file_);
}

void NetworkBuilder::admit(std::size_t place, std::size_t points, double largest_coordinate) {
  if (largest_coordinate > max_coordinate) {
    fail(place, fmt::format("a coordinate is not a number, or is beyond the limit of {:g} m", max_coordinate));
  }
  points_ += points;
  if (points_ > max_network_points) fail(place, fmt::format("more than the limit of {} points", max_network_points));
}

int NetworkBuilder::set_index(std::string_view name) {
  if (name.empty()) return -1;
  std::string plain(name);
  std::replace_if(
      plain.begin(), plain.end(), [](unsigned char c) { return c < ' '; }, ' ');
  const auto [found, added] = sets_.try_emplace(lower_case(plain), static_cast<int>(sets_.size()));
  if (added) file_.network.set_names.push_back(std::move(plain));
  return found->second;
}

network::Properties NetworkBuilder::properties(const Entry& entry) {
  const Attributes& given = entry.attributes;
  for (std::size_t i = 0; i < attribute_count; ++i) {
    const double value = given[i].value_or(1);
    if (value > 0 && value <= (i == porosity ? 1 : std::numeric_limits<double>::max())) continue;
    fail(entry.place, fmt::format("{} must be above 0{}, not {}; without a value, the case's holds",
                                  attribute_names()[i].aliases[0], i == porosity ? " and at most 1" : "", value));
  }
  network::Properties result{given[aperture], given[permeability], given[normal_permeability], given[porosity]};
  if (given[transmissivity] && result.permeability)
    count("transmissivities ignored beside a permeability", entry.place);
  if (const auto flow = given[transmissivity]; flow && !result.permeability) {
    if (!result.aperture) count("apertures found from transmissivity by the cubic law", entry.place);
    const double opening = result.aperture.value_or(network::hydraulic_aperture(fluid_.permeability(*flow)));
    result.aperture = opening;
    result.permeability = fluid_.permeability(*flow) / opening;
    count(fmt::format("permeabilities found from transmissivity, for water of {:g} Pa s and {:g} kg/m³",
                      fluid_.viscosity, fluid_.density),
          entry.place);
  }
  return result;
}

/// False if the corners enclose no area.
bool NetworkBuilder::make_convex(std::size_t place, std::vector<Vec3>& corners) {
  const PlaneFit fit = fit_plane(corners);
  if (fit.normal == Vec3{}) return false;
  if (fit.warp > max_warp) {
    fail(place, fmt::format("the polygon is not planar: a corner is {:.3g} m off its plane", fit.warp * fit.extent));
  }
  if (fit.warp > rounding) {
    for (Vec3& p : corners) p = p - dot(p - fit.centre, fit.normal) * fit.normal;
    count("slightly warped polygons flattened", place);
  }
  if (is_convex(corners, fit)) return true;
  // PorePy takes corners in any order.
  const auto angle = [&](Vec3 p) {
    return std::atan2(dot(cross(fit.along, p - fit.centre), fit.normal), dot(fit.along, p - fit.centre));
  };
  std::stable_sort(corners.begin(), corners.end(), [&](Vec3 a, Vec3 b) { return angle(a) < angle(b); });
  if (!is_convex(corners, fit)) fail(place, "the polygon is not convex; split it into convex parts");
  count("polygons whose corners were put in order", place);
  return true;
}

double warp(const std::vector<Vec3>& corners) { return fit_plane(corners).warp; }

}  // namespace kluft::formats
