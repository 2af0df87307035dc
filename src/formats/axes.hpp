#pragma once

#include "formats/table.hpp"

namespace kluft::formats {

using Aliases = std::vector<std::string_view>;

// The names that coordinates have in catalogues, maps and tables of discs.
inline const Aliases east_aliases{"x",       "easting", "east", "utm_x", "utm_e",      "x_east", "pt_x",
                                  "point_x", "x_coord", "xc",   "cx",    "rechtswert", "e_utm",  "e"};
inline const Aliases north_aliases{"y",       "northing", "north", "utm_y", "utm_n",    "y_north", "pt_y",
                                   "point_y", "y_coord",  "yc",    "cy",    "hochwert", "n_utm",   "n"};
inline const Aliases up_aliases{"z", "elevation", "elev", "up", "z_up", "altitude", "zc", "cz", "rl"};
inline const Aliases down_aliases{"depth",       "tvdss", "tvd",     "down",    "dep", "depth_tvd",
                                  "depth_tvdss", "z_tvd", "z_tvdss", "z_depth", "evdp"};
inline const Aliases longitude_aliases{"longitude", "lon", "long", "lng", "evlo"};
inline const Aliases latitude_aliases{"latitude", "lat", "evla"};

/// Gives a column of elevations or depths the factor that makes it point up. Its datum, as in "z (m below sea level)",
/// counts before its name, and a note says so where they differ.
Column pointing_up(Column column, std::vector<std::string>& notes);

/// The column of elevations or depths, pointing up.
Column require_vertical(const Table& table, std::vector<std::string>& notes);

/// Degrees east or north, from a cell that may have minutes, seconds and a hemisphere. The label may name that too.
std::optional<double> geographic_degrees(const Table& table, std::size_t row, const Column& column);
/// Turns a column whose label says west or south.
Column pointing_east_or_north(Column column);

}  // namespace kluft::formats
