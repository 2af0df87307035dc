#include "formats/angles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/text.hpp"

namespace kluft::formats {
namespace {

std::optional<double> compass_point(std::string_view text) {
  static constexpr std::array<std::string_view, 16> points{"n", "nne", "ne", "ene", "e", "ese", "se", "sse",
                                                           "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"};
  const auto* const found = std::find(points.begin(), points.end(), text);
  if (found == points.end()) return std::nullopt;
  return 22.5 * static_cast<double>(found - points.begin());
}

/// Degrees, perhaps with minutes and seconds, each marked by a sign.
std::optional<double> sexagesimal(std::string text) {
  if (text.find(':') != std::string::npos) return std::nullopt;
  for (const std::string_view sign : {"°", "º", "˚", "deg", "′", "″", "’", "'", "\""}) {
    for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign))
      text.replace(at, sign.size(), ":");
  }
  const auto parts = words(text, ":");
  if (parts.empty() || parts.size() > 3) return std::nullopt;
  double degrees = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    auto value = parse_number(trimmed(parts[i]));
    if (!value) value = parse_number(trimmed(parts[i]), ',');
    if (!value || (i > 0 && !(*value >= 0 && *value < 60))) return std::nullopt;
    degrees += std::abs(*value) / std::pow(60, i);
  }
  return text.starts_with('-') || text.starts_with("\u2212") ? -degrees : degrees;
}

}  // namespace

std::optional<LoggedAngle> parse_angle(std::string_view text) {
  constexpr std::size_t longest = 40;
  if (text.size() > longest) return std::nullopt;
  const std::string lower = lower_case(trimmed(text));
  if (const auto point = compass_point(lower)) return LoggedAngle{.towards = point};
  const std::size_t start = lower.find_first_not_of("ns");
  const std::size_t end = lower.find_last_not_of("nesw") + 1;
  if (start > 1 || end <= start) return std::nullopt;
  const std::string after = lower.substr(end);
  const auto degrees = sexagesimal(std::string(trimmed(lower.substr(start, end - start))));
  if (!degrees || (!after.empty() && !compass_point(after))) return std::nullopt;
  if (start == 0) return LoggedAngle{degrees, compass_point(after)};

  const bool from_north = lower[0] == 'n';
  if (*degrees < 0) return std::nullopt;
  if (from_north && after.empty()) return LoggedAngle{degrees};
  if ((after != "e" && after != "w") || *degrees > (from_north && after == "e" ? 360 : 90)) return std::nullopt;
  const double east = from_north ? *degrees : 180 - *degrees;
  return LoggedAngle{after == "e" ? east : 360 - east, std::nullopt, true};
}

bool is_logged_angle(std::string_view cell) {
  const auto is_plainly_one = [](std::string_view text) {
    const auto angle = parse_angle(text);
    // "N1" and "2s" may be names.
    const bool starts_with_digit = !text.empty() && text[0] >= '0' && text[0] <= '9';
    return angle && (starts_with_digit || angle->by_quadrant) && text.find_first_of("nesw") == std::string_view::npos;
  };
  const std::string_view first = trimmed(take_until(cell, '/'));
  return is_plainly_one(first) && (cell.empty() || is_plainly_one(trimmed(cell)));
}

}  // namespace kluft::formats
