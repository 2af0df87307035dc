#include "formats/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/segment.hpp"
#include "formats/gdal.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/sample.hpp"

namespace kluft::formats {
namespace {

using MapParts = std::vector<std::span<Vec2>>;
using Kind = Reference::Kind;

const std::string wgs84 = "EPSG:4326";
constexpr double metres_per_degree = 111'320;  // at most

bool within_degrees(const Box2& bounds) {
  return !bounds.empty() && bounds.min.x >= -180 && bounds.max.x <= 360 && bounds.min.y >= -90 && bounds.max.y <= 90;
}

/// The power of ten to which the coordinates were rounded, or 0. Typed ones seldom use their last digit; rounded ones
/// do nine times in ten.
double rounding_step(const MapParts& parts) {
  constexpr int most_decimals = 8;
  constexpr std::size_t fewest_coordinates = 12;
  const auto is_multiple = [](double value, double per_unit) {
    return std::abs(value * per_unit - std::round(value * per_unit)) <= 1e-15 * std::abs(value * per_unit);
  };
  double per_unit = 1;
  for (int decimals = 0; decimals <= most_decimals; ++decimals, per_unit *= 10) {
    std::size_t count = 0;
    std::size_t using_last_digit = 0;
    const auto fits = [&](Vec2 p) {
      count += 2;
      for (const double value : {p.x, p.y}) using_last_digit += is_multiple(value, per_unit / 10) ? 0 : 1;
      return is_multiple(p.x, per_unit) && is_multiple(p.y, per_unit);
    };
    const auto part_fits = [&](std::span<Vec2> part) { return std::all_of(part.begin(), part.end(), fits); };
    if (!std::all_of(parts.begin(), parts.end(), part_fits)) continue;
    return count >= fewest_coordinates && 2 * using_last_digit > count ? 1 / per_unit : 0;
  }
  return 0;
}

/// Rounding moves an end and the line that it abuts by up to half a cell's diagonal each. A step that is coarse beside
/// the traces is a drawing's grid instead, on which gaps are meant.
double rounding_reach(double step, const MapParts& parts, double scale, bool was_in_degrees) {
  // Nobody draws on a grid of degrees.
  const double largest_share = was_in_degrees ? 0.1 : 0.03;
  if (step == 0) return 0;
  std::vector<double> lengths;
  lengths.reserve(parts.size());
  for (const std::span<Vec2> part : parts) lengths.push_back(scale * polyline_length(part));
  const double reach = std::sqrt(2) * step;
  return reach <= largest_share * statistics::median(std::move(lengths)) ? reach : 0;
}

/// False, with nothing changed, if it cannot be done. Two names of one system leave every digit as it is.
bool transform_parts(const MapParts& parts, const std::string& from, const std::string& to, bool& moved) {
  constexpr double unmoved = 1e-4;  // m
  std::vector<Vec2> before;
  for (const std::span<Vec2> part : parts) before.insert(before.end(), part.begin(), part.end());
  std::vector<Vec2> after = before;
  if (!gdal::library().transform(from, to, after)) return false;
  moved =
      !std::equal(before.begin(), before.end(), after.begin(), [&](Vec2 a, Vec2 b) { return norm(a - b) < unmoved; });
  auto next = after.begin();
  for (const std::span<Vec2> part : parts) {
    if (moved) std::copy_n(next, part.size(), part.begin());
    next += std::ssize(part);
  }
  return true;
}

/// The EPSG code of the WGS 84 UTM zone at the map's middle; 0 if its system is not known.
int utm_code(const Box2& bounds, const std::string& system) {
  std::array middle{bounds.centre()};
  // A map that seems to go round the Earth lies across the date line.
  if (bounds.size().x > 180 && within_degrees(bounds)) middle[0].x = bounds.max.x;
  if (system != wgs84 && !gdal::library().transform(system, wgs84, middle)) return 0;
  const int zone = static_cast<int>((middle[0].x + 180) / 6) % 60 + 1;
  return (middle[0].y < 0 ? 32700 : 32600) + zone;
}

std::string system_title(const std::string& system) {
  if (system.starts_with("EPSG:326") || system.starts_with("EPSG:327")) {
    return fmt::format("UTM zone {}{} ({})", parse_number(system.substr(8)).value_or(0), system[7] == '6' ? 'N' : 'S',
                       system);
  }
  const auto parts = words(system, "\"");
  return parts.size() > 1 ? excerpt(parts[1]) : system;
}

double unit_of_system(const std::string& system) { return reference_named(system).unit; }

Placement project_parts(const MapParts& parts, const Box2& bounds, Reference reference, const std::string& target,
                        const std::string& name) {
  constexpr double widest = 6e5;  // m, about a zone; beyond it lengths are off by over 0.1 %
  int zone = utm_code(bounds, reference.system);
  Placement placement;
  if (zone == 0) {
    reference.system = reference.kind == Kind::degrees ? wgs84 : "EPSG:3857";
    zone = utm_code(bounds, reference.system);
    placement.notes.emplace_back("the map's datum is not known, and is taken as WGS 84");
  }
  placement.system = target.empty() ? fmt::format("EPSG:{}", zone) : target;
  bool moved = false;
  if (!transform_parts(parts, reference.system, placement.system, moved)) {
    throw InputError(fmt::format("{}: the map cannot be projected to {}", name, system_title(placement.system)));
  }
  placement.scale = unit_of_system(placement.system);
  placement.notes.push_back(fmt::format(
      "{} are projected to {}", reference.kind == Kind::degrees ? "longitude and latitude" : "Web Mercator coordinates",
      system_title(placement.system)));
  Box2 projected_bounds;
  for (const std::span<Vec2> part : parts) {
    for (const Vec2 p : part) projected_bounds.include(p);
  }
  if (projected_bounds.size().x * placement.scale > widest) {
    placement.notes.emplace_back("the map is wider than a UTM zone, which stretches its sides");
  }
  return placement;
}

Placement keep_flat(const MapParts& parts, const Reference& reference, const NetworkFileOptions& options,
                    const std::string& target) {
  Placement placement{options.scale.value_or(reference.unit),
                      reference.kind == Kind::projected ? reference.system : ""};
  if (reference.kind == Kind::degrees)
    placement.notes.emplace_back("the file claims degrees, which its coordinates cannot be");
  const bool may_differ = !placement.system.empty() && !target.empty() && placement.system != target;
  bool moved = false;
  if (may_differ && !options.scale && !transform_parts(parts, placement.system, target, moved)) {
    placement.notes.emplace_back(
        "its coordinate system cannot be compared with the map's, and is taken to be the same");
  }
  if (moved) {
    placement.notes.push_back(
        fmt::format("coordinates are converted from {} to {}", system_title(placement.system), system_title(target)));
    placement.system = target;
    placement.scale = unit_of_system(target);
  }
  if (!options.scale && placement.scale != 1) {
    placement.notes.push_back(
        fmt::format("the map's unit of {} m is converted; the option scale overrules it", placement.scale));
  }
  return placement;
}

}  // namespace

Reference parse_reference(std::string_view text) {
  std::string wkt = lower_case(text);
  const auto holds = [&](std::string_view word) { return wkt.find(word) != std::string::npos; };
  for (const std::string_view vertical : {"vert_cs[", "vertcs[", "vertcrs["})
    wkt.resize(std::min(wkt.size(), wkt.find(vertical)));
  if (!holds("projcs[") && !holds("projcrs[") && !holds("local_cs[") && !holds("engcrs[")) {
    // A GeoPackage without a system names an "undefined geographic" one.
    const bool geographic =
        (holds("geogcs[") || holds("geogcrs[") || holds("geodcrs[")) && !holds("undefined geographic");
    return geographic ? Reference{Kind::degrees, 1, false, std::string(trimmed(text))} : Reference{};
  }
  Reference reference{Kind::projected};
  if (holds("projcs[") || holds("projcrs[")) reference.system = trimmed(text);
  reference.web_mercator = holds("pseudo-mercator") || holds("web_mercator");
  // The last unit is that of the axes: UNIT["Foot_US",0.3048006096012192].
  if (const std::size_t at = wkt.rfind("unit["); at != std::string::npos) {
    const auto parts = words(std::string_view(wkt).substr(at), ",]");
    const double unit = parts.size() > 1 ? parse_number(trimmed(parts[1])).value_or(1) : 1;
    if (unit > 0 && parts[0].find("degree") == std::string_view::npos) reference.unit = unit;
  }
  return reference;
}

Reference reference_named(std::string_view name) {
  if (name.find('[') != std::string_view::npos) return parse_reference(name);
  const std::string plain = lower_case(trimmed(name));
  const std::string code = plain.substr(plain.find_last_of(":/") + 1);
  if (code == "crs84" || code == "crs83" || code == "4326" || code == "wgs84") return {Kind::degrees, 1, false, wgs84};
  if (code == "crs27") return {Kind::degrees, 1, false, "EPSG:4267"};
  if (code.empty() || code.size() > 6 || code.find_first_not_of("0123456789") != std::string::npos) return {};
  const std::string system = (plain.find("esri") != std::string::npos ? "ESRI:" : "EPSG:") + code;
  // The zones of UTM need no look-up.
  const int number = std::stoi(code);
  const bool is_utm = (number / 100 == 326 || number / 100 == 327) && number % 100 >= 1 && number % 100 <= 60;
  Reference reference = is_utm ? Reference{Kind::projected} : parse_reference(gdal::library().describe(system));
  if (reference.kind != Kind::unstated) reference.system = system;
  return reference;
}

Placement place(const MapParts& parts, Reference reference, const NetworkFileOptions& options,
                const std::string& name) {
  const bool is_stated = !reference.system.empty() && reference.kind != Kind::degrees_by_default;
  if (!options.crs.empty() && !is_stated) {
    reference = reference_named(options.crs);
    if (reference.kind == Kind::unstated) {
      throw InputError(
          fmt::format("the option crs must be a known code such as EPSG:4326, not {}", excerpt(options.crs)));
    }
  }
  Box2 bounds;
  for (const std::span<Vec2> part : parts) {
    for (const Vec2 p : part) bounds.include(p);
  }
  if (bounds.empty()) return {};
  if (reference.kind == Kind::degrees_by_default && !options.scale && looks_like_degrees(bounds))
    reference = reference_named(wgs84);
  const bool is_in_degrees = reference.kind == Kind::degrees && within_degrees(bounds);
  if (is_in_degrees && options.scale) {
    throw InputError(name +
                     ": the coordinates are degrees of longitude and latitude, so the option scale must not be set");
  }
  const bool is_doubtful =
      reference.kind == Kind::degrees_by_default ? within_degrees(bounds) : looks_like_degrees(bounds);
  if (!is_in_degrees && !options.scale && is_doubtful) {
    throw InputError(name +
                     ": the coordinates appear to be degrees of longitude and latitude. If so, set the option crs to "
                     "EPSG:4326; if they are metres, set the option scale to 1");
  }
  const std::string target = options.target && !reference.system.empty() ? options.target() : "";
  const double step = rounding_step(parts);
  Placement placement = is_in_degrees || (reference.web_mercator && !options.scale)
                            ? project_parts(parts, bounds, reference, target, name)
                            : keep_flat(parts, reference, options, target);
  const double unit = is_in_degrees ? metres_per_degree : options.scale.value_or(reference.unit);
  placement.rounding = rounding_reach(step * unit, parts, placement.scale, is_in_degrees);
  if (!options.crs.empty() && is_stated)
    placement.notes.emplace_back("the file's own coordinate system holds, not the option crs");
  return placement;
}

bool looks_like_degrees(const Box2& bounds) {
  const double extent = norm(bounds.size());
  return within_degrees(bounds) && extent > 0 && norm(bounds.centre()) > std::max(2.0, 100 * extent);
}

}  // namespace kluft::formats
