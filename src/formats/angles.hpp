#pragma once

#include <optional>
#include <string_view>

namespace kluft::formats {

/// An angle as a logger writes it: 60, 60°, 47°30'15", N30W, N120, 60SE, or SE alone.
struct LoggedAngle {
  std::optional<double> degrees;  ///< an azimuth for N30W
  std::optional<double> towards;  ///< the azimuth of the compass point that follows the number, or stands alone
  bool by_quadrant = false;       ///< as N30W, which names a strike's line but neither of its ends
};

std::optional<LoggedAngle> parse_angle(std::string_view text);

/// Whether a cell is such an angle, or two with a slash between them, and could not be a column's name.
bool is_logged_angle(std::string_view cell);

}  // namespace kluft::formats
